(* Elementary facts on vectors, and the list of the integer points of a box. *)

Require FinFun.
Require Import Reals List Lra Lia Psatz Statement.
Import ListNotations.
Open Scope R_scope.

(* Splits the goal by the cases of every maximum and absolute value in sight. *)
Ltac cases :=
  unfold Rmax, Rabs in *;
  repeat match goal with
  | |- context [Rcase_abs ?a] => destruct (Rcase_abs a)
  | H : context [Rcase_abs ?a] |- _ => destruct (Rcase_abs a)
  | |- context [Rle_dec ?a ?b] => destruct (Rle_dec a b)
  | H : context [Rle_dec ?a ?b] |- _ => destruct (Rle_dec a b)
  end.

Lemma abs_bounds x bound : Rabs x <= bound -> - bound <= x <= bound.
Proof. cases; lra. Qed.

(** * Sums and inner products *)

Lemma sub_zero n u : sub n u (const n 0) = u.
Proof. unfold sub; induction n; destruct u; simpl; auto. f_equal; auto; ring. Qed.

Lemma sub_same n u : sub n u u = const n 0.
Proof. unfold sub; induction n; simpl; auto. f_equal; auto; ring. Qed.

Lemma sub_pair n a u b v : sub (S n) (a, u) (b, v) = (a - b, sub n u v).
Proof. unfold sub; simpl; f_equal; ring. Qed.

Lemma vec_eq_dec n (u v : vec n) : {u = v} + {u <> v}.
Proof.
  induction n as [|n IH]; [destruct u, v; auto|].
  destruct u as [a u], v as [b v], (Req_EM_T a b), (IH u v); subst; auto; right; congruence.
Qed.

Lemma dot_comm n u v : dot n u v = dot n v u.
Proof. induction n; simpl; [|rewrite IHn]; ring. Qed.

Lemma dot_zero n u : dot n (const n 0) u = 0.
Proof. induction n; simpl; [|rewrite IHn]; ring. Qed.

Lemma dot_add n h u v : dot n h (add n u v) = dot n h u + dot n h v.
Proof. induction n; simpl; [|rewrite IHn]; ring. Qed.

Lemma dot_scale n h c u : dot n h (scale n c u) = c * dot n h u.
Proof. induction n; simpl; [|rewrite IHn]; ring. Qed.

Lemma dot_scale_left n h c u : dot n (scale n c h) u = c * dot n h u.
Proof. now rewrite dot_comm, dot_scale, dot_comm. Qed.

Lemma dot_sub n h u v : dot n h (sub n u v) = dot n h u - dot n h v.
Proof. unfold sub; rewrite dot_add, dot_scale; ring. Qed.

(** * The maximum norm *)

Lemma norm_zero n : norm n (const n 0) = 0.
Proof. induction n; simpl; auto. rewrite IHn; cases; lra. Qed.

Lemma norm_scale n c u : 0 <= c -> norm n (scale n c u) = c * norm n u.
Proof.
  intros; induction n; simpl; [ring|].
  now rewrite IHn, Rabs_mult, (Rabs_pos_eq c), RmaxRmult.
Qed.

Lemma distance_positive n u v : u <> v -> 0 < norm n (sub n u v).
Proof.
  induction n as [|n IH]; [destruct u, v; congruence|].
  destruct u as [a u], v as [b v]. rewrite sub_pair; simpl; intros differ.
  destruct (vec_eq_dec n u v) as [->|rest_differs].
  - assert (a <> b) by congruence. cases; lra.
  - specialize (IH u v rest_differs). cases; lra.
Qed.

Lemma norm_positive n u : u <> const n 0 -> 0 < norm n u.
Proof. intros nonzero. rewrite <- (sub_zero n u). now apply distance_positive. Qed.

(* The norm has a subgradient at u, namely a signed unit vector at an entry of greatest size. *)
Lemma norm_dual n u :
  {h | norm n h <= 1 /\ dot n h u = norm n u /\ forall w, dot n h w <= norm n w}.
Proof.
  induction n as [|n IH]; [exists tt; simpl; repeat split; intros; lra|].
  destruct u as [a u], (IH u) as (h & short & attains & below), (Rle_dec (Rabs a) (norm n u)).
  - exists (0, h); simpl; repeat split; [| |intros [b w]; specialize (below w); simpl]; cases; lra.
  - exists (if Rcase_abs a then -1 else 1, const n 0); simpl.
    rewrite norm_zero; repeat split; intros; rewrite ?dot_zero; cases; lra.
Qed.

(** * The integer points of [0, B]ⁿ *)

Fixpoint grid n B : list (ivec n) :=
  match n with
  | 0%nat => [tt]
  | S k => list_prod (map Z.of_nat (seq 0 (B + 1))) (grid k B)
  end.

Lemma grid_length n B : length (grid n B) = ((B + 1) ^ n)%nat.
Proof. induction n; simpl; auto. now rewrite prod_length, map_length, seq_length, IHn. Qed.

Lemma integer_in_range a B : 0 <= IZR a <= INR B <-> (0 <= a <= Z.of_nat B)%Z.
Proof. rewrite INR_IZR_INZ. split; intros []; split; auto using IZR_le, le_IZR. Qed.

Lemma in_grid n B z : In z (grid n B) <-> in_box n B (real n z).
Proof.
  induction n as [|n IH]; [destruct z; simpl; tauto|].
  destruct z as [a z]; simpl. rewrite in_prod_iff, IH, in_map_iff, integer_in_range.
  split; intros [first rest]; split; auto.
  - destruct first as (i & <- & range). apply in_seq in range; lia.
  - exists (Z.to_nat a). rewrite in_seq; lia.
Qed.

Lemma product_distinct A C (left : list A) (right : list C) :
  NoDup left -> NoDup right -> NoDup (list_prod left right).
Proof.
  intros left_distinct right_distinct.
  induction left_distinct as [|a left new _ IH]; simpl; [constructor|].
  assert (absent : forall c, ~ In (a, c) (list_prod left right))
    by (intros c; rewrite in_prod_iff; tauto).
  revert IH absent. generalize (list_prod left right); intros others IH absent.
  induction right_distinct; simpl; auto. constructor; auto.
  rewrite in_app_iff, in_map_iff. intros [(c & same & found)|found]; [congruence|].
  exact (absent _ found).
Qed.

(* The same points, as real vectors. *)
Definition points n B := map (real n) (grid n B).

Lemma points_length n B : length (points n B) = ((B + 1) ^ n)%nat.
Proof. unfold points. rewrite map_length. apply grid_length. Qed.

Lemma points_distinct n B : NoDup (points n B).
Proof.
  apply FinFun.Injective_map_NoDup.
  - induction n; intros [] []; simpl; auto.
    intros same; inversion same. f_equal; auto using eq_IZR.
  - induction n; simpl; [repeat constructor; auto|]. apply product_distinct; auto.
    apply FinFun.Injective_map_NoDup; [intros a b; lia|apply seq_NoDup].
Qed.

(* The pigeonhole principle: a shorter list misses one of them. *)
Lemma some_point_is_missed n B (ys : list (vec n)) :
  (length ys < (B + 1) ^ n)%nat -> exists z, in_box n B (real n z) /\ ~ In (real n z) ys.
Proof.
  intros few.
  destruct (Forall_Exists_dec _ (fun y => in_dec (vec_eq_dec n) y ys) (points n B)) as [all|missed].
  - rewrite Forall_forall in all. apply (NoDup_incl_length (points_distinct n B)) in all.
    rewrite points_length in all. lia.
  - apply Exists_exists in missed as (y & listed & missed).
    apply in_map_iff in listed as (z & <- & listed). exists z. now rewrite <- in_grid.
Qed.
