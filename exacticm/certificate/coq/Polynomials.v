(* Polynomials with rational coefficients in numbered columns. They are kept sorted, so that equal ones cancel, but
   no proof relies on that. *)
Definition monomial := list positive.
Definition poly := list (monomial * Q).

Definition reduced (q : Q) := match Qden q with xH => q | _ => Qred q end.
Definition is_zero (q : Q) := match Qnum q with Z0 => true | _ => false end.
Definition is_below (a b : Q) := negb (Qle_bool b a).
Fixpoint qpow (q : Q) (n : nat) : Q := match n with O => 1%Q | S n => (q * qpow q n)%Q end.

Lemma Q2R_0 : Q2R 0 = 0. Proof. unfold Q2R; simpl; lra. Qed.
Lemma Q2R_1 : Q2R 1 = 1. Proof. unfold Q2R; simpl; lra. Qed.
Lemma Q2R_whole z : Q2R (z # 1) = IZR z. Proof. unfold Q2R; simpl; lra. Qed.
Lemma Q2R_reduced q : Q2R (reduced q) = Q2R q.
Proof. unfold reduced; destruct (Qden q); auto; apply Qeq_eqR, Qred_correct. Qed.
Lemma Q2R_qpow q n : Q2R (qpow q n) = Q2R q ^ n.
Proof. induction n; simpl. apply Q2R_1. rewrite Q2R_mult, IHn; auto. Qed.
Lemma is_zero_ok q : is_zero q = true -> Q2R q = 0.
Proof. destruct q as [[] d]; try discriminate. unfold Q2R; simpl; lra. Qed.
Lemma at_most_ok a b : Qle_bool a b = true -> Q2R a <= Q2R b.
Proof. intros; apply Qle_Rle, Qle_bool_iff; auto. Qed.
Lemma is_below_ok a b : is_below a b = true -> Q2R a < Q2R b.
Proof. unfold is_below; intros H; apply Qlt_Rlt, Qnot_le_lt. rewrite <- Qle_bool_iff. now destruct Qle_bool. Qed.
Lemma order_cases a b : if Qle_bool a b then Q2R a <= Q2R b else Q2R b < Q2R a.
Proof. destruct Qle_bool eqn:H. now apply at_most_ok. apply is_below_ok; unfold is_below; now rewrite H. Qed.
Lemma Q2R_inverse q : Q2R (/ q) = / Q2R q.
Proof.
  destruct (Qeq_dec q 0) as [H|H]; [|now apply Q2R_inv].
  rewrite (Qeq_eqR _ _ H), (Qeq_eqR (/ q) 0), Q2R_0, Rinv_0; auto. now rewrite H.
Qed.
Lemma Q2R_abs q : Q2R (Qabs q) = Rabs (Q2R q).
Proof.
  apply Qabs_case; intros H; apply Qle_Rle in H; rewrite Q2R_0 in H.
  now rewrite Rabs_pos_eq. now rewrite Rabs_left1, Q2R_opp.
Qed.
#[local] Hint Rewrite Q2R_reduced Q2R_plus Q2R_minus Q2R_mult Q2R_opp Q2R_inverse Q2R_abs Q2R_qpow Q2R_whole : values.

Fixpoint order (m n : monomial) := match m, n with
  | [], [] => Eq | [], _ => Gt | _, [] => Lt
  | i :: m, j :: n => match Pos.compare i j with Eq => order m n | other => other end end.
Fixpoint insert i (m : monomial) := match m with
  | j :: n => if Pos.leb i j then i :: m else j :: insert i n | [] => [i] end.
Fixpoint add (p : poly) : poly -> poly := match p with
  | [] => fun q => q
  | (m, a) :: p' => fix add_p q := match q with
    | [] => p
    | (n, b) :: q' => match order m n with
      | Lt => (m, a) :: add p' q
      | Gt => (n, b) :: add_p q'
      | Eq => let c := reduced (a + b) in if is_zero c then add p' q' else (m, c) :: add p' q' end end end.
Definition times (m : monomial) (a : Q) (p : poly) : poly :=
  if is_zero a then [] else map (fun t => (fold_right insert (fst t) m, reduced (snd t * a))) p.
Definition scale := times [].
Definition sub p q := add p (scale (-1) q).
Definition constant (a : Q) := scale a [([], 1%Q)].
Definition column i : poly := [([i], 1%Q)].
Fixpoint mul (p q : poly) := match p with [] => [] | (m, a) :: p => add (times m a q) (mul p q) end.
Fixpoint power (p : poly) n := match n with O => constant 1 | S n => mul p (power p n) end.
Definition same p q := match sub p q with [] => true | _ => false end.
Definition as_constant (p : poly) := match p with [] => Some 0%Q | [([], a)] => Some a | _ => None end.
Definition uses_only (limit : positive) (p : poly) := forallb (fun t => forallb (fun i => Pos.ltb i limit) (fst t)) p.
(* It takes whole values if the columns that pass the test do. *)
Definition is_whole test (p : poly) := forallb (fun t => forallb test (fst t) && Pos.eqb 1 (Qden (snd t))) p.

Section Values.
  Variable e : positive -> R.
  Fixpoint product (m : monomial) := match m with [] => 1 | i :: m => e i * product m end.
  Fixpoint value (p : poly) := match p with [] => 0 | (m, a) :: p => Q2R a * product m + value p end.

  Lemma order_ok m : forall n, order m n = Eq -> m = n.
  Proof.
    induction m as [|i m IH]; intros [|j n]; simpl; try easy.
    destruct (Pos.compare_spec i j); try easy. intros; f_equal; auto.
  Qed.
  Lemma value_add p : forall q, value (add p q) = value p + value q.
  Proof.
    induction p as [|[m a] p IH]. simpl; intros; lra.
    induction q as [|[n b] q IHq]. simpl; lra.
    cbn [add] in *. destruct (order m n) eqn:O.
    - apply order_ok in O as <-. destruct is_zero eqn:Z; cbn [value]; rewrite IH.
      apply is_zero_ok in Z. autorewrite with values in Z. nra. autorewrite with values; ring.
    - cbn [value]; rewrite IH; simpl; ring.
    - cbn [value] in *; rewrite IHq; ring.
  Qed.
  Lemma product_insert i m : product (insert i m) = e i * product m.
  Proof. induction m; simpl; auto. destruct Pos.leb; simpl; rewrite ?IHm; ring. Qed.
  Lemma value_times m a p : value (times m a p) = Q2R a * product m * value p.
  Proof.
    unfold times; destruct is_zero eqn:Z. rewrite (is_zero_ok _ Z); simpl; ring.
    assert (H : forall n, product (fold_right insert n m) = product m * product n).
    { induction m; intros; simpl; rewrite ?product_insert, ?IHm; ring. }
    induction p as [|[n b] p IH]; simpl; rewrite ?IH, ?H; autorewrite with values; ring.
  Qed.
  Lemma value_scale a p : value (scale a p) = Q2R a * value p.
  Proof. unfold scale; rewrite value_times; simpl; ring. Qed.
  Lemma value_sub p q : value (sub p q) = value p - value q.
  Proof. unfold sub; rewrite value_add, value_scale, Q2R_whole; ring. Qed.
  Lemma value_constant a : value (constant a) = Q2R a.
  Proof. unfold constant; rewrite value_scale; simpl; rewrite Q2R_1; ring. Qed.
  Lemma value_column i : value (column i) = e i.
  Proof. simpl; rewrite Q2R_1; ring. Qed.
  Lemma value_mul p q : value (mul p q) = value p * value q.
  Proof. induction p as [|[m a] p IH]; simpl; rewrite ?value_add, ?value_times, ?IH; ring. Qed.
  Lemma value_power p n : value (power p n) = value p ^ n.
  Proof. induction n; cbn [power pow]. now rewrite value_constant, Q2R_1. now rewrite value_mul, IHn. Qed.
  Lemma same_ok p q : same p q = true -> value p = value q.
  Proof. unfold same; pose proof (value_sub p q) as H. destruct sub; [simpl in H; lra|easy]. Qed.
  Lemma as_constant_ok p a : as_constant p = Some a -> value p = Q2R a.
  Proof. destruct p as [|[[] b] []]; try discriminate; intros [= <-]; simpl; rewrite ?Q2R_0; ring. Qed.
  Lemma is_whole_ok test p :
    (forall i, test i = true -> exists z, e i = IZR z) -> is_whole test p = true -> exists z, value p = IZR z.
  Proof.
    intros W. unfold is_whole. induction p as [|[m [a d]] p IH]; simpl. now exists 0%Z.
    rewrite !andb_true_iff in *. intros [[M D] P]. destruct d; try discriminate. destruct IH as [z ->]; auto.
    assert (exists y, product m = IZR y) as [y ->].
    { induction m as [|i m IH]; simpl in *. now exists 1%Z. apply andb_true_iff in M as [I M].
      destruct (W _ I) as [x ->], (IH M) as [y ->]. exists (x * y)%Z; now rewrite mult_IZR. }
    exists (a * y + z)%Z. now rewrite Q2R_whole, plus_IZR, mult_IZR.
  Qed.
End Values.
#[local] Hint Rewrite value_add value_scale value_sub value_constant value_column value_mul value_power : values.

Lemma uses_only_ok limit e e' p :
  (forall i, (i < limit)%positive -> e' i = e i) -> uses_only limit p = true -> value e' p = value e p.
Proof.
  intros A. induction p as [|[m a] p IH]; simpl; auto. rewrite andb_true_iff; intros [M P].
  rewrite IH by auto. do 2 f_equal. induction m; simpl in *; auto. apply andb_true_iff in M as [I M].
  rewrite IHm, A; auto. now apply Pos.ltb_lt.
Qed.

(* Tables with positive keys. *)
Inductive table (A : Type) := Empty | Node (even : table A) (first : A) (odd : table A).
Arguments Empty {A}.
Arguments Node {A}.
Fixpoint get {A} (default : A) (t : table A) (i : positive) := match t with
  | Empty => default
  | Node l x r => match i with xH => x | xO i => get default l i | xI i => get default r i end end.
Fixpoint numbered {A} (i : positive) (xs : list A) := match xs with
  | [] => PositiveMap.empty A | x :: xs => PositiveMap.add i x (numbered (Pos.succ i) xs) end.
Definition every {A} (P : positive -> A -> Prop) t := forall i x, PositiveMap.find i t = Some x -> P i x.
Lemma every_empty {A} P : every P (PositiveMap.empty A).
Proof. intros i x; now rewrite PositiveMap.gempty. Qed.
Lemma every_add {A} (P : positive -> A -> Prop) i x t : P i x -> every P t -> every P (PositiveMap.add i x t).
Proof.
  intros H T j y. rewrite PositiveMapAdditionalFacts.gsspec.
  destruct PositiveMap.E.eq_dec as [->|]; [now intros [= <-]|apply T].
Qed.
Lemma every_numbered {A} (P : A -> Prop) xs : Forall P xs -> forall i, every (fun _ => P) (numbered i xs).
Proof. induction 1; intros; simpl; auto using every_empty, every_add. Qed.
