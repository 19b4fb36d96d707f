(* The columns are the integer variables, the real variables, and then terms in the columns before them. *)
Inductive term := Power (n : nat) (p : poly) | Maximum (p : poly) (ps : list poly).
Fixpoint greatest e p ps := match ps with [] => value e p | q :: ps => Rmax (value e p) (greatest e q ps) end.
Definition term_value e t := match t with Power n p => Rabs (value e p) ^ n | Maximum p ps => greatest e p ps end.
Definition arguments t := match t with Power _ p => [p] | Maximum p ps => p :: ps end.
Fixpoint are_ordered j ts := match ts with
  | [] => true | t :: ts => forallb (uses_only j) (arguments t) && are_ordered (Pos.succ j) ts end.

(* Any values of the variables extend to values of the terms. *)
Lemma extension ts : forall j v, are_ordered j ts = true -> exists e,
  (forall i, (i < j)%positive -> e i = v i) /\ every (fun i t => e i = term_value e t) (numbered j ts).
Proof.
  induction ts as [|t ts IH]; intros j v; simpl. exists v; auto using every_empty.
  rewrite andb_true_iff; intros [U O].
  destruct (IH _ (fun i => if Pos.eqb i j then term_value v t else v i) O) as [e [A T]].
  assert (B : forall i, (i < j)%positive -> e i = v i).
  { intros i L. rewrite A by lia. destruct (Pos.eqb_spec i j); auto; lia. }
  exists e; split; auto. apply every_add; auto. rewrite A, Pos.eqb_refl by lia. clear - B U.
  destruct t as [n p|p ps]; simpl in *; apply andb_true_iff in U as [P U]. now rewrite (uses_only_ok _ _ _ _ B P).
  revert p P; induction ps as [|q ps IH]; intros p P; simpl in *; rewrite (uses_only_ok _ _ _ _ B P); auto.
  apply andb_true_iff in U as [Q U]. now rewrite IH.
Qed.

Definition is_greatest e x ps := forall r, x <= r <-> Forall (fun p => value e p <= r) ps.
Lemma Rmax_le a b r : Rmax a b <= r <-> a <= r /\ b <= r.
Proof. unfold Rmax; destruct Rle_dec; lra. Qed.
Lemma is_greatest_one e p x : x = value e p -> is_greatest e x [p].
Proof. intros -> r; rewrite Forall_cons_iff; intuition. Qed.
Lemma is_greatest_app e x y ps qs : is_greatest e x ps -> is_greatest e y qs -> is_greatest e (Rmax x y) (ps ++ qs).
Proof. intros X Y r. now rewrite Rmax_le, Forall_app, (X r), (Y r). Qed.
Lemma greatest_ok e ps : forall p, is_greatest e (greatest e p ps) (p :: ps).
Proof. induction ps; intros p; [|apply (is_greatest_app _ _ _ [p])]; auto using is_greatest_one. Qed.
Lemma is_greatest_in e x ps p : is_greatest e x ps -> In p ps -> value e p <= x.
Proof. intros X. apply (Forall_forall (fun p => value e p <= x)), X; lra. Qed.
Lemma is_greatest_scale e x ps c :
  0 < Q2R c -> is_greatest e x ps -> is_greatest e (Q2R c * x) (map (scale c) ps).
Proof.
  intros C X r. replace r with (Q2R c * (r / Q2R c)) by (field; lra). generalize (r / Q2R c); intros s.
  transitivity (x <= s). split; nra. rewrite (X s), Forall_map.
  split; apply Forall_impl; intros p; rewrite value_scale; nra.
Qed.

(* Whether each of the first polynomials is at most one of the second, by a constant. *)
Definition are_covered ps qs := forallb (fun p => existsb (fun q =>
  match as_constant (sub q p) with Some d => Qle_bool 0 d | None => false end) qs) ps.
Lemma are_covered_ok e x y ps qs : is_greatest e x ps -> is_greatest e y qs -> are_covered ps qs = true -> x <= y.
Proof.
  intros X Y C. apply X, Forall_forall; intros p P. eapply forallb_forall in C; eauto.
  apply existsb_exists in C as [q [I C]]. destruct as_constant eqn:D; [|easy].
  apply (as_constant_ok e) in D; apply at_most_ok in C. pose proof (is_greatest_in _ _ _ _ Y I).
  autorewrite with values in *; lra.
Qed.

(* The function |u|^(n + 1) lies above its tangents. *)
Definition height n a := qpow (Qabs a) (S n).
Definition slope n a := ((Z.of_nat (S n) # 1) * qpow (Qabs a) n * (if Qle_bool 0 a then 1 else -1))%Q.
Lemma positive_tangent n x y : 0 <= x -> 0 <= y -> y ^ S n + INR (S n) * y ^ n * (x - y) <= x ^ S n.
Proof.
  intros X Y. induction n. simpl; lra. rewrite (S_INR (S n)). cbn [pow] in *.
  apply (Rmult_le_compat_l x) in IHn; auto.
  assert (0 <= INR (S n) * y ^ n * (x - y) ^ 2) by auto using Rmult_le_pos, pos_INR, pow_le, pow2_ge_0. lra.
Qed.
Lemma tangent n a u : Q2R (height n a) + Q2R (slope n a) * (u - Q2R a) <= Rabs u ^ S n.
Proof.
  eapply Rle_trans; [|apply (positive_tangent n _ (Rabs (Q2R a))); apply Rabs_pos].
  unfold height, slope. autorewrite with values. rewrite <- INR_IZR_INZ, (Rmult_assoc _ (Q2R _)).
  apply Rplus_le_compat_l, Rmult_le_compat_l. auto using Rmult_le_pos, pos_INR, pow_le, Rabs_pos.
  pose proof (order_cases 0 a) as H. destruct Qle_bool; autorewrite with values in *; split_Rabs; lra.
Qed.

(* The line s*u + b is below |u|^(n + 1) left of l and right of r, by the tangents there. Between the two it is below
   the tangent at l, or else u = p has no value there. *)
Definition is_under whole n p (s b l r : Q) :=
  Qle_bool (s * l + b) (height n l) && Qle_bool (slope n l) s &&
  Qle_bool (s * r + b) (height n r) && Qle_bool s (slope n r) &&
  if Qle_bool (s * r + b) (height n l + slope n l * (r - l)) then true
  else is_whole whole (scale (/ (r - l)) (sub p (constant l))).
Lemma is_under_ok e whole n p s b l r :
  (forall i, whole i = true -> exists z, e i = IZR z) -> is_under whole n p s b l r = true ->
  Q2R s * value e p + Q2R b <= Rabs (value e p) ^ S n.
Proof.
  intros W. unfold is_under. rewrite !andb_true_iff. intros [[[[A B] C] D] E]. apply at_most_ok in A, B, C, D.
  pose proof (tangent n l (value e p)); pose proof (tangent n r (value e p)).
  rewrite Q2R_plus, Q2R_mult in A, C.
  destruct (Rle_dec (value e p) (Q2R l)). nra. destruct (Rle_dec (Q2R r) (value e p)). nra.
  destruct Qle_bool eqn:F in E.
  - apply at_most_ok in F. rewrite !Q2R_plus, !Q2R_mult, Q2R_minus in F. nra.
  - apply (is_whole_ok e _ _ W) in E as [z E]. autorewrite with values in E.
    assert (value e p - Q2R l = (Q2R r - Q2R l) * IZR z) by (rewrite <- E; field; lra).
    assert (0 < z < 1)%Z by (split; apply lt_IZR; nra). lia.
Qed.
