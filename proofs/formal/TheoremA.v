(* Theorem A, its corollary, and the limit of 2ε. docs/theorem-1.md has the proofs in prose. *)

Require Import Reals List Lra Lia Psatz Statement Vectors Oracles Valley.
Import ListNotations.
Open Scope R_scope.

(** * The hidden dip *)

Lemma distances_are_bounded n z ys :
  ~ In z ys ->
  exists near far, 0 < near <= far /\ 1 <= far /\ forall y, In y ys -> near <= norm n (sub n y z) <= far.
Proof.
  induction ys as [|y ys IH]; simpl; intros missed; [exists 1, 1; intuition lra|].
  destruct IH as (near & far & positive & large & between); [tauto|].
  assert (0 < norm n (sub n y z)) by (apply distance_positive; tauto).
  exists (Rmin near (norm n (sub n y z))), (Rmax far (norm n (sub n y z))). unfold Rmin.
  split; [|split]; [cases; lra..|].
  intros w [<-|listed]; [|specialize (between w listed)]; cases; lra.
Qed.

(* A flat cone about z is below -ε at z, and yet tame at finitely many other points. *)
Lemma dip_exists n eps delta M z ys :
  0 < eps -> eps <= M -> eps <= delta * M -> ~ In z ys ->
  exists dip (_ : supported n dip),
    - 2 * eps <= dip z < - eps /\ forall y, In y ys -> tame n eps delta M dip y.
Proof.
  intros eps_positive steep level missed.
  destruct (distances_are_bounded n z ys missed) as (near & far & positive & large & between).
  assert (exists slope, 0 < slope /\ slope * far = eps) as (slope & rises & gentle).
  { exists (eps / far). split; [apply Rdiv_lt_0_compat|field]; lra. }
  exists (cone n (- eps - slope * near) slope z). split; [apply cone_supported; lra|]. split.
  - unfold cone. rewrite sub_same, norm_zero. nra.
  - intros y listed. specialize (between y listed). split; [unfold cone; nra|].
    destruct (cone_subgradient n (- eps - slope * near) slope z y) as (h & below & short); [lra|].
    assert (slope <= eps) by nra. exists h. split; auto; lra.
Qed.

(** * What a method does on the common replies *)

(* It stops within T queries. Its answer is then correct for every valley that is tame at them. *)
Lemma common_answer n B eps delta accuracy M m T :
  0 < eps -> 0 <= delta -> 4 * eps <= M -> solves (S n) B eps delta accuracy m T ->
  exists ys answer, (length ys <= T)%nat /\
    forall phi0 phi1, supported n phi0 -> supported n phi1 ->
      (forall y, In y ys -> tame n eps delta M phi0 y /\ tame n eps delta M phi1 y) ->
      correct (S n) accuracy (valley n M phi0 phi1) (box (S n) B) answer.
Proof.
  intros eps_positive delta_sign steep solved.
  apply solves_in_box in solved as [ask_g solved]; [|lra..].
  (* The common replies are legal for the level valley, so the method stops on them. *)
  destruct (solved (valley n M (fun _ => 0) (fun _ => 0)) (common_reply n M))
    as (k & answer & run & few & _).
  { apply (valley_supported n eps); auto using constant_supported. }
  { apply common_oracle; lra. }
  destruct (replay _ _ _ _ _ _ run) as (queries & <- & same_answer).
  exists (map snd queries), answer. split; [now rewrite map_length|].
  (* Another valley has an oracle with the same replies, on which the run repeats itself. *)
  intros phi0 phi1 support0 support1 tame_at.
  assert (support : supported (S n) (valley n M phi0 phi1)) by now apply (valley_supported n eps).
  destruct (replies_extend (S n) eps delta (valley n M phi0 phi1) (common_reply n M) queries)
    as (ask & is_legal & agrees); [lra|lra|exact support| |].
  { intros [x y] asked. apply (in_map snd), tame_at in asked as [].
    now apply common_reply_is_legal. }
  destruct (solved _ ask support is_legal) as (k' & answer' & rerun & _ & is_correct).
  now rewrite <- (same_answer ask k' answer' agrees rerun).
Qed.

Theorem theorem_A : Theorem_A.
Proof.
  intros [|n] B eps delta m T dimension wide eps_positive delta_positive solved; [lia|].
  replace (S n - 1)%nat with n by lia. apply Nat.le_ngt; intros too_few.
  assert (exists M, 4 * eps <= M /\ eps <= delta * M) as (M & steep & level).
  { exists (4 * eps + eps / delta). pose proof (Rdiv_lt_0_compat _ _ eps_positive delta_positive).
    replace (delta * (4 * eps + eps / delta)) with (4 * delta * eps + eps) by (field; lra). nra. }
  destruct (common_answer n B eps delta (2 * eps) M m T) as (ys & answer & few & suits); auto; [lra|].
  (* Hide the dip at a point that was not asked about, on either side of the valley. *)
  destruct (some_point_is_missed n B ys) as (z & inside & missed); [lia|].
  destruct (dip_exists n eps delta M (real n z) ys) as (dip & support & deep & dip_tame); auto; [lra|].
  assert (high_tame : forall y, tame n eps delta M (fun _ => eps) y) by (intros; apply constant_tame; lra).
  enough (eps <= dip (real n z) + 2 * eps) by lra.
  apply (one_answer_for_both n eps M) with (B := B) (answer := answer); auto using constant_supported.
  lra.
Qed.

(* With the constant -ε for the dip, nothing has to be hidden: the replies are legal everywhere. *)
Theorem accuracy_is_best : Accuracy_is_best.
Proof.
  intros [|n] B eps delta accuracy m T dimension wide eps_positive delta_sign solved; [lia|].
  destruct (common_answer n B eps delta accuracy (4 * eps) m T) as (ys & answer & _ & suits); auto; [lra|].
  destruct (some_point_is_missed n B []) as (z & inside & _).
  { apply Nat.neq_0_lt_0, Nat.pow_nonzero; lia. }
  enough (eps <= - eps + accuracy) by lra.
  apply (one_answer_for_both n eps (4 * eps))
    with (B := B) (phi := fun _ => - eps) (z := z) (answer := answer); auto; try lra.
  all: apply suits; auto using constant_supported; split; apply constant_tame; lra.
Qed.

(** * The corollary *)

(* The witness is t = 4ʷ - 1, for w = c + 2d + 1. *)
Lemma powers_outgrow_polynomials c d : exists t, (c * (t + 1) ^ d <= 2 ^ t)%nat.
Proof.
  pose (w := (c + 2 * d + 1)%nat). exists (2 ^ (w + w) - 1)%nat.
  assert (square : ((w + 1) * (w + 1) <= 2 ^ (w + w))%nat).
  { assert (w < 2 ^ w)%nat by (apply Nat.pow_gt_lin_r; lia).
    rewrite Nat.pow_add_r. apply Nat.mul_le_mono; lia. }
  rewrite Nat.sub_add, <- Nat.pow_mul_r by lia.
  transitivity (2 ^ (c + (w + w) * d))%nat.
  - rewrite (Nat.pow_add_r 2 c). apply Nat.mul_le_mono_r, Nat.lt_le_incl, Nat.pow_gt_lin_r; lia.
  - apply Nat.pow_le_mono_r; [lia|]. revert square. generalize (2 ^ (w + w))%nat. unfold w. lia.
Qed.

Theorem theorem_1_fails : Theorem_1_fails.
Proof.
  intros n eps delta dimension eps_positive delta_positive (c & d & polynomial).
  destruct (powers_outgrow_polynomials c d) as [t outgrown].
  destruct (polynomial (2 ^ t)%nat) as [m solved]. pose proof (Nat.pow_nonzero 2 t).
  apply theorem_A in solved; auto; [|lia]. rewrite Nat.log2_pow2 in solved by lia.
  assert (line : ((2 ^ t + 1) ^ 1 <= (2 ^ t + 1) ^ (n - 1))%nat) by (apply Nat.pow_le_mono_r; lia).
  rewrite Nat.pow_1_r in line. lia.
Qed.
