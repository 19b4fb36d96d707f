(* A copy of the problem as data. `eval` turns it back into the very text at the top of the file, as Coq checks.
   `Named j c x` and `Piece k x` mean x. They hint that a maximum or minimum is c times term j, or its k-th piece. *)
Inductive formula :=
  | Num (q : Q) | Var (i : positive) | Neg (x : formula) | Inv (x : formula) | Pow (x : formula) (n : nat)
  | Add (x y : formula) | Sub (x y : formula) | Mul (x y : formula) | Div (x y : formula)
  | Abs (x : formula) | Max (x y : formula) | Min (x y : formula)
  | Named (j : positive) (c : Q) (x : formula) | Piece (k : nat) (x : formula).
Inductive relation :=
  | AtMost (x y : formula) | AtLeast (x y : formula) | Equal (x y : formula)
  | Less (x y : formula) | More (x y : formula).

Definition number (q : Q) := match q with n # 1 => IZR n | n # d => IZR n / IZR (Zpos d) end.
Lemma number_ok q : number q = Q2R q.
Proof. destruct q as [n []]; auto. now rewrite Q2R_whole. Qed.
Fixpoint eval (v : positive -> R) x := match x with
  | Num q => number q | Var i => v i | Neg x => - eval v x | Inv x => / eval v x | Pow x n => eval v x ^ n
  | Add x y => eval v x + eval v y | Sub x y => eval v x - eval v y
  | Mul x y => eval v x * eval v y | Div x y => eval v x / eval v y
  | Abs x => Rabs (eval v x) | Max x y => Rmax (eval v x) (eval v y) | Min x y => Rmin (eval v x) (eval v y)
  | Named _ _ x | Piece _ x => eval v x end.
Definition holds v c := match c with
  | AtMost x y => eval v x <= eval v y | AtLeast x y => eval v x >= eval v y | Equal x y => eval v x = eval v y
  | Less x y => eval v x < eval v y | More x y => eval v x > eval v y end.
Fixpoint all_hold v cs := match cs with [] => True | [c] => holds v c | c :: cs => holds v c /\ all_hold v cs end.
Lemma all_hold_ok v cs : all_hold v cs <-> Forall (holds v) cs.
Proof. induction cs as [|c [|d cs] IH]; rewrite ?Forall_cons_iff in *; cbn [all_hold] in *; intuition. Qed.

(* At a rational point, a formula can be computed. *)
Fixpoint compute (v : positive -> Q) x : Q := match x with
  | Num q => q | Var i => v i | Neg x => - compute v x | Inv x => / compute v x | Pow x n => qpow (compute v x) n
  | Add x y => reduced (compute v x + compute v y) | Sub x y => reduced (compute v x - compute v y)
  | Mul x y => compute v x * compute v y | Div x y => compute v x * / compute v y
  | Abs x => Qabs (compute v x)
  | Max x y => let a := compute v x in let b := compute v y in if Qle_bool a b then b else a
  | Min x y => let a := compute v x in let b := compute v y in if Qle_bool a b then a else b
  | Named _ _ x | Piece _ x => compute v x end%Q.
Definition is_met v c := match c with
  | AtMost x y | AtLeast y x => Qle_bool (compute v x) (compute v y)
  | Less x y | More y x => is_below (compute v x) (compute v y)
  | Equal x y => Qeq_bool (compute v x) (compute v y) end.
Definition at_point (t : table Q) i := number (get 0%Q t i).
Lemma compute_ok t x : eval (at_point t) x = Q2R (compute (get 0%Q t) x).
Proof.
  induction x; cbn [eval compute]; rewrite ?IHx, ?IHx1, ?IHx2; try apply number_ok; autorewrite with values; auto;
  pose proof (order_cases (compute (get 0%Q t) x1) (compute (get 0%Q t) x2));
  unfold Rmax, Rmin; destruct Qle_bool, Rle_dec; lra.
Qed.
Lemma is_met_ok t cs : forallb (is_met (get 0%Q t)) cs = true -> all_hold (at_point t) cs.
Proof.
  rewrite forallb_forall, all_hold_ok, Forall_forall. intros H c I. specialize (H c I).
  destruct c; simpl in *; rewrite !compute_ok; unfold Rgt;
  auto using at_most_ok, is_below_ok, Rle_ge, Qeq_eqR, Qeq_bool_eq.
Qed.

(* A formula multiplies out to a polynomial, to the greatest of several, or to minus the greatest of several. *)
Inductive shape := Exactly (p : poly) | Greatest (ps : list poly) | Least (ps : list poly) | Unknown.
Definition lift f a b := match a, b with Exactly p, Exactly q => Exactly (f p q) | _, _ => Unknown end.
Definition negated a := match a with
  | Exactly p => Exactly (scale (-1) p) | Greatest ps => Least ps | Least ps => Greatest ps | Unknown => Unknown end.
Definition inverse a := match a with
  | Exactly p => match as_constant p with Some c => Exactly (constant (/ c)) | None => Unknown end | _ => Unknown end.
Definition pieces a := match a with Exactly p => Some [p] | Greatest ps => Some ps | _ => None end.
Definition larger a b := match pieces a, pieces b with Some ps, Some qs => Greatest (ps ++ qs) | _, _ => Unknown end.
Definition resolved (f : list poly -> shape) a := match a with
  | Greatest ps => f ps | Least ps => negated (f ps) | _ => Unknown end.
Definition if_equal ps qs p := if are_covered ps qs && are_covered qs ps then Exactly p else Unknown.

(* `meanings` holds, for some columns, a polynomial of the same value. *)
Definition meaning meanings i := match PositiveMap.find i meanings with Some p => p | None => column i end.
Definition expand meanings (p : poly) := fold_right (fun t =>
  add (fold_right (fun i => mul (meaning meanings i)) (constant (snd t)) (fst t))) [] p.

Section Shapes.
  Variables (first_term : positive) (terms : PositiveMap.t term) (meanings : PositiveMap.t poly).
  Definition as_term j c ps := match PositiveMap.find j terms with
    | Some (Maximum q qs) => if is_below 0 c then if_equal ps (map (scale c) (q :: qs)) (scale c (column j)) else Unknown
    | _ => Unknown end.
  Fixpoint shape_of x := match x with
    | Num q => Exactly (constant q)
    | Var i => if Pos.ltb i first_term then Exactly (meaning meanings i) else Unknown
    | Neg x => negated (shape_of x)
    | Inv x => inverse (shape_of x)
    | Pow x n => match shape_of x with Exactly p => Exactly (power p n) | _ => Unknown end
    | Add x y => lift add (shape_of x) (shape_of y)
    | Sub x y => lift sub (shape_of x) (shape_of y)
    | Mul x y => lift mul (shape_of x) (shape_of y)
    | Div x y => lift mul (inverse (shape_of y)) (shape_of x)
    | Abs x => let a := shape_of x in larger a (negated a)
    | Max x y => larger (shape_of x) (shape_of y)
    | Min x y => negated (larger (negated (shape_of x)) (negated (shape_of y)))
    | Named j c x => resolved (as_term j c) (shape_of x)
    | Piece k x => resolved (fun ps => let p := nth k ps [] in if_equal ps [p] p) (shape_of x) end.

  Variables v e : positive -> R.
  Hypothesis Variables_ok : forall i, (i < first_term)%positive -> e i = v i.
  Hypothesis Terms_ok : every (fun i t => e i = term_value e t) terms.
  Hypothesis Meanings_ok : every (fun i p => value e p = e i) meanings.
  Definition has_shape x a := match a with
    | Exactly p => x = value e p | Greatest ps => is_greatest e x ps | Least ps => is_greatest e (- x) ps
    | Unknown => True end.

  Lemma meaning_ok i : value e (meaning meanings i) = e i.
  Proof. unfold meaning; destruct PositiveMap.find eqn:F; auto using value_column. Qed.
  Lemma expand_ok p : value e (expand meanings p) = value e p.
  Proof.
    induction p as [|[m a] p IH]; auto. cbn [expand fold_right fst snd value]. rewrite value_add. f_equal; auto.
    induction m; cbn [fold_right product]; rewrite ?value_mul, ?IHm, ?meaning_ok, ?value_constant; ring.
  Qed.
  Lemma negated_ok x a : has_shape x a -> has_shape (- x) (negated a).
  Proof. destruct a; cbn [has_shape negated]; rewrite ?Ropp_involutive; auto. autorewrite with values; lra. Qed.
  Lemma inverse_ok x a : has_shape x a -> has_shape (/ x) (inverse a).
  Proof.
    destruct a; simpl; auto. destruct as_constant eqn:C; cbn [has_shape]; auto.
    intros ->. rewrite (as_constant_ok _ _ _ C). now autorewrite with values.
  Qed.
  Lemma lift_ok f g x y a b : (forall p q, value e (f p q) = g (value e p) (value e q)) ->
    has_shape x a -> has_shape y b -> has_shape (g x y) (lift f a b).
  Proof. intros F; destruct a, b; simpl; auto. now intros -> ->. Qed.
  Lemma larger_ok x y a b : has_shape x a -> has_shape y b -> has_shape (Rmax x y) (larger a b).
  Proof. destruct a, b; cbn [has_shape larger pieces]; auto using is_greatest_app, is_greatest_one. Qed.
  Lemma resolved_ok f x a :
    (forall y ps, is_greatest e y ps -> has_shape y (f ps)) -> has_shape x a -> has_shape x (resolved f a).
  Proof. intros F; destruct a; simpl; auto. rewrite <- (Ropp_involutive x) at 2. auto using negated_ok. Qed.
  Lemma if_equal_ok x ps qs p : is_greatest e x ps -> is_greatest e (value e p) qs -> has_shape x (if_equal ps qs p).
  Proof.
    unfold if_equal; intros. destruct andb eqn:C; simpl; auto. apply andb_true_iff in C as [].
    apply Rle_antisym; eapply are_covered_ok; eauto.
  Qed.
  Lemma shape_ok x : has_shape (eval v x) (shape_of x).
  Proof.
    induction x; cbn [eval shape_of]; auto using negated_ok, inverse_ok, larger_ok.
    - cbn [has_shape]. now rewrite value_constant, number_ok.
    - destruct (Pos.ltb_spec i first_term); simpl; auto. now rewrite meaning_ok, Variables_ok.
    - destruct shape_of; simpl in *; auto. now rewrite value_power, IHx.
    - apply lift_ok; auto using value_add.
    - apply lift_ok; auto using value_sub.
    - apply lift_ok; auto using value_mul.
    - unfold Rdiv; rewrite Rmult_comm. apply lift_ok; auto using value_mul, inverse_ok.
    - replace (Rabs _) with (Rmax (eval v x) (- eval v x)); auto using negated_ok, larger_ok.
      unfold Rmax; destruct Rle_dec; split_Rabs; lra.
    - replace (Rmin _ _) with (- Rmax (- eval v x1) (- eval v x2)); auto using negated_ok, larger_ok.
      unfold Rmax, Rmin; do 2 destruct Rle_dec; lra.
    - apply resolved_ok; auto. intros y ps Y. unfold as_term.
      destruct PositiveMap.find as [[|q qs]|] eqn:F; try exact I. destruct is_below eqn:C; try exact I.
      apply is_below_ok in C. rewrite Q2R_0 in C. apply if_equal_ok; auto.
      rewrite value_scale, value_column, (Terms_ok _ _ F). apply is_greatest_scale, greatest_ok; auto.
    - apply resolved_ok; auto using if_equal_ok, is_greatest_one.
  Qed.
End Shapes.
