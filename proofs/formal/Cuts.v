(* Observations 4 and 8, and the validity of the corrected cut. The proofs are the paper's. *)

Require Import Reals Lra Psatz Statement Vectors.
Open Scope R_scope.

(* In each coordinate, an error of δ counts for at most Bδ. *)
Lemma error_in_box n B delta h d p x :
  in_box n B p -> in_box n B x -> norm n (sub n h d) <= delta ->
  dot n d x - dot n d p <= dot n h x - dot n h p + INR n * INR B * delta.
Proof.
  induction n as [|n IH]; [simpl; lra|].
  destruct h as [h1 h], d as [d1 d], p as [p1 p], x as [x1 x].
  rewrite sub_pair, S_INR; simpl. intros [p1_range p_range] [x1_range x_range] close.
  specialize (IH h d p x p_range x_range (Rle_trans _ _ _ (Rmax_r _ _) close)).
  pose proof (abs_bounds _ _ (Rle_trans _ _ _ (Rmax_l _ _) close)) as first_close.
  assert ((d1 - h1) * (x1 - p1) <= INR B * delta).
  { clear IH close. destruct (Rle_dec p1 x1); nra. }
  lra.
Qed.

Theorem observation_4 : Observation_4.
Proof.
  intros n B delta h d p x p_inside x_inside nonzero close kept.
  pose proof (error_in_box n B delta _ d p x p_inside x_inside close) as error.
  rewrite !dot_scale_left in error.
  pose proof (Rinv_0_lt_compat _ (norm_positive n h nonzero)). nra.
Qed.

Theorem cut_is_valid : Cut_is_valid.
Proof.
  intros n B eps delta f p x value d delta_sign p_inside x_inside (close & at_least & elsewhere) wanted.
  assert (no_worse : f x <= f p) by (apply abs_bounds in close; lra).
  destruct (vec_eq_dec n d (const n 0)) as [->|nonzero].
  - (* The direction 0 cuts nothing off. *)
    rewrite !dot_zero.
    assert (0 <= INR n * INR B * delta) by auto using Rmult_le_pos, pos_INR. lra.
  - (* The true cut, along a subgradient h, keeps x. *)
    destruct elsewhere as (_ & h & below & h_nonzero & near); [tauto|].
    apply (observation_4 n B delta h); auto.
    specialize (below x). rewrite dot_sub in below. lra.
Qed.

Theorem observation_8 : Observation_8.
Proof.
  intros n Row a b l P l_is_below l_is_attained b_is_attained lambda x lambda_sign. split.
  - intros rows u v u_inside v_inside i. rewrite dot_add, dot_scale, dot_sub.
    specialize (rows i). specialize (u_inside i). specialize (l_is_below i v v_inside). nra.
  - intros fits i.
    destruct (l_is_attained i) as (v & v_inside & at_v), (b_is_attained i) as (u & u_inside & at_u).
    specialize (fits u v u_inside v_inside i).
    rewrite dot_add, dot_scale, dot_sub, at_u, at_v in fits. lra.
Qed.
