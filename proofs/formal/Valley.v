(* One oracle that is legal for many functions. Theorem A and the limit of 2ε both rest on it.

   Write a point of ℝⁿ⁺¹ as (x, y), with x a number. For two functions φ₀ and φ₁ of y, the valley is

       max{ φ₀(y) - 3Mx,  φ₁(y) + 3M(x - 1),  M|x - 1/2| - M }.

   It is φ₀(y) at x = 0 and φ₁(y) at x = 1. The common reply is the exact one for φ₀ = φ₁ = 0. *)

Require Import Reals Lra Lia Psatz Statement Vectors Oracles.
Open Scope R_scope.

Section Valley.
Variables (n : nat) (eps delta M : R).
Hypotheses (eps_positive : 0 < eps) (delta_sign : 0 <= delta) (steep : 4 * eps <= M).

Definition left_wall (phi : vec n -> R) (p : vec (S n)) := phi (snd p) - 3 * M * fst p.
Definition right_wall (phi : vec n -> R) (p : vec (S n)) := phi (snd p) + 3 * M * (fst p - 1).
Definition floor (p : vec (S n)) := M * Rabs (fst p - 1/2) - M.
Definition valley phi0 phi1 p := Rmax (Rmax (left_wall phi0 p) (right_wall phi1 p)) (floor p).

Definition side x := if Rlt_dec x (1/2) then -1 else if Rlt_dec (1/2) x then 1 else 0.
Definition common_reply (p : vec (S n)) : reply (S n) :=
  (valley (fun _ => 0) (fun _ => 0) p, (side (fst p), const n 0)).

(** * Subgradients *)

Lemma left_subgradient phi x y h :
  subgradient n phi y h -> subgradient (S n) (left_wall phi) (x, y) (3 * M * -1, h).
Proof. intros below [a w]. specialize (below w). rewrite sub_pair. unfold left_wall; simpl; lra. Qed.

Lemma right_subgradient phi x y h :
  subgradient n phi y h -> subgradient (S n) (right_wall phi) (x, y) (3 * M * 1, h).
Proof. intros below [a w]. specialize (below w). rewrite sub_pair. unfold right_wall; simpl; lra. Qed.

Lemma floor_subgradient x y : subgradient (S n) floor (x, y) (M * side x, const n 0).
Proof.
  intros [a w]. rewrite sub_pair. unfold floor, side; simpl. rewrite dot_zero.
  repeat destruct Rlt_dec; cases; nra.
Qed.

Lemma valley_supported phi0 phi1 :
  supported n phi0 -> supported n phi1 -> supported (S n) (valley phi0 phi1).
Proof.
  intros support0 support1. apply max_supported; [apply max_supported|]; intros [x y].
  - destruct (support0 y). eexists; apply left_subgradient; eauto.
  - destruct (support1 y). eexists; apply right_subgradient; eauto.
  - eexists; apply floor_subgradient.
Qed.

(** * Where φ₀ and φ₁ are small and nearly level, the common reply is legal *)

Definition tame phi y :=
  - eps <= phi y <= eps /\
  exists h, subgradient n phi y h /\ norm n h <= M /\ norm n h <= delta * M.

Lemma constant_tame c y : - eps <= c <= eps -> tame (fun _ => c) y.
Proof.
  split; auto. exists (const n 0). rewrite norm_zero.
  split; [apply constant_subgradient|nra].
Qed.

(* Normalized, a subgradient (±c, h) with c ≥ M and a small h is within δ of (±1, 0). *)
Lemma direction_is_close f p c sign h :
  subgradient (S n) f p (c * sign, h) -> sign = 1 \/ sign = -1 ->
  M <= c -> norm n h <= M -> norm n h <= delta * M ->
  norm (S n) (sign, const n 0) = 1 /\
  exists k, subgradient (S n) f p k /\ k <> const (S n) 0 /\
    norm (S n) (sub (S n) (scale (S n) (/ norm (S n) k) k) (sign, const n 0)) <= delta.
Proof.
  intros below unit large short level. split; [simpl; rewrite norm_zero; cases; lra|].
  exists (c * sign, h). repeat split; auto.
  - intros zero; inversion zero. destruct unit; nra.
  - replace (norm (S n) (c * sign, h)) with c by (simpl; destruct unit; subst; cases; lra).
    assert (0 < / c) by (apply Rinv_0_lt_compat; lra).
    cbn [scale fst snd]. rewrite sub_pair, sub_zero. simpl. rewrite norm_scale by lra.
    replace (/ c * (c * sign) - sign) with 0 by (field; lra).
    apply Rmax_lub; [cases; lra|]. apply (Rmult_le_reg_l c); [lra|].
    replace (c * (/ c * norm n h)) with (norm n h) by (field; lra). nra.
Qed.

Lemma max_is_close a b a' b' :
  - eps <= a - a' <= eps -> - eps <= b - b' <= eps -> - eps <= Rmax a b - Rmax a' b' <= eps.
Proof. cases; lra. Qed.

Lemma common_reply_is_legal phi0 phi1 x y :
  tame phi0 y -> tame phi1 y ->
  legal (S n) eps delta (valley phi0 phi1) (x, y) (common_reply (x, y)).
Proof.
  intros (small0 & h0 & below0 & short0 & level0) (small1 & h1 & below1 & short1 & level1).
  split; [|split].
  - (* Each term is within ε of the reported one. *)
    apply Rabs_le. repeat apply max_is_close; unfold left_wall, right_wall; simpl; lra.
  - (* A minimizer has x = 1/2, as the valley is -M there and higher elsewhere. *)
    intros least. specialize (least (1/2, y)). rewrite dot_zero in least.
    assert (middle : valley phi0 phi1 (1/2, y) <= - M).
    { repeat apply Rmax_lub; unfold left_wall, right_wall, floor; simpl; cases; nra. }
    assert (above : floor (x, y) <= valley phi0 phi1 (x, y)) by apply Rmax_r.
    unfold floor, side in *; simpl in *. f_equal. repeat destruct Rlt_dec; auto; cases; nra.
  - (* Elsewhere an active term gives a subgradient near the reported direction. *)
    intros not_least. simpl fst.
    destruct (Rle_dec (Rmax (left_wall phi0 (x, y)) (right_wall phi1 (x, y))) (floor (x, y)))
      as [on_floor|on_wall];
      [|destruct (Rle_dec (left_wall phi0 (x, y)) (right_wall phi1 (x, y))) as [on_right|on_left]].
    + assert (below : subgradient (S n) (valley phi0 phi1) (x, y) (M * side x, const n 0))
        by (apply right_active; [exact on_floor|apply floor_subgradient]).
      apply (direction_is_close _ _ _ _ _ below); rewrite ?norm_zero; [|lra|lra|nra].
      unfold side in *; repeat destruct Rlt_dec; auto.
      rewrite Rmult_0_r in below. destruct (not_least below).
    + assert (side x = 1) as ->.
      { rewrite Rmax_right in on_wall by lra. clear on_right.
        unfold side, right_wall, floor in *; simpl in *. repeat destruct Rlt_dec; cases; nra. }
      apply (direction_is_close _ _ (3 * M) 1 h1); try lra.
      apply left_active; [lra|]. apply right_active; [lra|]. now apply right_subgradient.
    + assert (side x = -1) as ->.
      { rewrite Rmax_left in on_wall by lra. clear on_left.
        unfold side, left_wall, floor in *; simpl in *. repeat destruct Rlt_dec; cases; nra. }
      apply (direction_is_close _ _ (3 * M) (-1) h0); try lra.
      apply left_active; [lra|]. apply left_active; [lra|]. now apply left_subgradient.
Qed.

Lemma common_oracle c0 c1 :
  - eps <= c0 <= eps -> - eps <= c1 <= eps ->
  oracle (S n) eps delta (valley (fun _ => c0) (fun _ => c1)) common_reply.
Proof. intros small0 small1 [x y]. apply common_reply_is_legal; now apply constant_tame. Qed.

(** * No answer suits a valley and its mirror image *)

(* One side is at the height ε, and the other goes down to φ(z) at an integer point z. An answer
   is on the high side of one of the two valleys. *)
Lemma one_answer_for_both B accuracy phi z answer :
  (1 <= B)%nat -> in_box n B (real n z) -> - 2 * eps <= phi (real n z) ->
  correct (S n) accuracy (valley (fun _ => eps) phi) (box (S n) B) answer ->
  correct (S n) accuracy (valley phi (fun _ => eps)) (box (S n) B) answer ->
  eps <= phi (real n z) + accuracy.
Proof.
  intros wide inside shallow low_right low_left. apply le_INR in wide; simpl in wide.
  assert (at_0 : box (S n) B (real (S n) (0%Z, z)) <= 0) by (apply box_feasible; split; simpl; auto; lra).
  assert (at_1 : box (S n) B (real (S n) (1%Z, z)) <= 0) by (apply box_feasible; split; simpl; auto; lra).
  destruct answer as [[x y]|]; [|specialize (low_left (0%Z, z)); lra].
  destruct (Z_le_gt_dec x 0) as [on_left|on_right].
  - apply IZR_le in on_left.
    apply Rle_trans with (valley (fun _ => eps) phi (real (S n) (x, y))).
    + apply Rmax_Rle; left; apply Rmax_Rle; left. unfold left_wall; simpl; nra.
    + apply (Rle_trans _ _ _ (proj2 low_right _ at_1)), Rplus_le_compat_r.
      repeat apply Rmax_lub; unfold left_wall, right_wall, floor; simpl; cases; lra.
  - assert (1 <= IZR x) by (apply IZR_le; lia).
    apply Rle_trans with (valley phi (fun _ => eps) (real (S n) (x, y))).
    + apply Rmax_Rle; left; apply Rmax_Rle; right. unfold right_wall; simpl; nra.
    + apply (Rle_trans _ _ _ (proj2 low_left _ at_0)), Rplus_le_compat_r.
      repeat apply Rmax_lub; unfold left_wall, right_wall, floor; simpl; cases; lra.
Qed.
End Valley.
