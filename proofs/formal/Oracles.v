(* The convex functions from which the counterexamples are built, and oracles for them. *)

Require Import Reals List Lra Psatz Statement Vectors.
Import ListNotations.
Open Scope R_scope.

(** * Functions with a known subgradient at every point *)

Definition supported n f := forall x, {h | subgradient n f x h}.

Lemma supported_convex n f : supported n f -> convex n f.
Proof.
  intros support x y t range.
  destruct (support (add n (scale n t x) (scale n (1 - t) y))) as [h below].
  pose proof (below x) as at_x. pose proof (below y) as at_y.
  rewrite dot_sub, dot_add, !dot_scale in at_x, at_y.
  apply (Rmult_le_compat_l t) in at_x; [|lra].
  apply (Rmult_le_compat_l (1 - t)) in at_y; lra.
Qed.

Lemma constant_subgradient n c x : subgradient n (fun _ => c) x (const n 0).
Proof. intros y. rewrite dot_zero; lra. Qed.

Lemma constant_supported n c : supported n (fun _ => c).
Proof. intros x. eexists; apply constant_subgradient. Qed.

(* A subgradient of an active term is one of the maximum. *)
Lemma left_active n f g x h :
  g x <= f x -> subgradient n f x h -> subgradient n (fun p => Rmax (f p) (g p)) x h.
Proof. intros active below y; specialize (below y); cases; lra. Qed.

Lemma right_active n f g x h :
  f x <= g x -> subgradient n g x h -> subgradient n (fun p => Rmax (f p) (g p)) x h.
Proof. intros active below y; specialize (below y); cases; lra. Qed.

Lemma max_supported n f g :
  supported n f -> supported n g -> supported n (fun p => Rmax (f p) (g p)).
Proof.
  intros of_f of_g x. destruct (of_f x) as [a], (of_g x) as [b], (Rle_dec (f x) (g x)).
  - exists b. now apply right_active.
  - exists a. apply left_active; auto; lra.
Qed.

Definition cone n bottom slope apex y := bottom + slope * norm n (sub n y apex).

Lemma cone_subgradient n bottom slope apex y :
  0 <= slope -> {h | subgradient n (cone n bottom slope apex) y h /\ norm n h <= slope}.
Proof.
  intros rises. destruct (norm_dual n (sub n y apex)) as (h & short & attains & below).
  exists (scale n slope h); split.
  - intros w. specialize (below (sub n w apex)). unfold cone.
    rewrite dot_scale_left, <- attains. rewrite !dot_sub in *. nra.
  - rewrite norm_scale; nra.
Qed.

Lemma cone_supported n bottom slope apex : 0 <= slope -> supported n (cone n bottom slope apex).
Proof.
  intros rises y. destruct (cone_subgradient n bottom slope apex y rises) as (h & ? & _); eauto.
Qed.

(** * The constraint that describes [0, B]ⁿ *)

Definition box n B := cone n (- INR B / 2) 1 (const n (INR B / 2)).

Lemma box_supported n B : supported n (box n B).
Proof. apply cone_supported; lra. Qed.

Lemma box_feasible n B x : box n B x <= 0 <-> in_box n B x.
Proof.
  unfold box, cone. pose proof (pos_INR B).
  induction n as [|n IH]; [simpl; split; auto; lra|].
  destruct x as [a x]. cbn [const]. rewrite sub_pair. simpl. rewrite <- IH. clear IH.
  cases; split; intros; lra.
Qed.

(** * Oracles *)

(* Exact replies are legal. *)
Lemma oracle_exists n eps delta f :
  0 <= eps -> 0 <= delta -> supported n f -> exists ask, oracle n eps delta f ask.
Proof.
  intros eps_sign delta_sign support.
  assert (exact : forall x, {r | legal n eps delta f x r}).
  { intros x.
    destruct (ClassicalDedekindReals.sig_not_dec (subgradient n f x (const n 0))) as [least|not_least].
    - exists (f x, const n 0). split; [cases; lra|tauto].
    - destruct (support x) as [h below].
      assert (nonzero : h <> const n 0) by congruence. pose proof (norm_positive n h nonzero).
      exists (f x, scale n (/ norm n h) h). split; [cases; lra|]. split; [tauto|]. split.
      + rewrite norm_scale; [field; lra|left; now apply Rinv_0_lt_compat].
      + exists h. now rewrite sub_same, norm_zero. }
  exists (fun x => proj1_sig (exact x)). intros x. apply (proj2_sig (exact x)).
Qed.

(* Legal replies at finitely many points extend to an oracle, which is exact elsewhere. *)
Lemma replies_extend n eps delta f (given : vec n -> reply n) queries :
  0 <= eps -> 0 <= delta -> supported n f ->
  (forall q, In q queries -> legal n eps delta f q (given q)) ->
  exists ask, oracle n eps delta f ask /\ forall q, In q queries -> ask q = given q.
Proof.
  intros eps_sign delta_sign support were_legal.
  destruct (oracle_exists n eps delta f eps_sign delta_sign support) as [exact exact_legal].
  exists (fun q => if in_dec (vec_eq_dec n) q queries then given q else exact q).
  split; intros q; destruct in_dec; auto; tauto.
Qed.

(** * Runs *)

(* A method's answer depends only on the replies at the points where it asked. *)
Lemma replay n ask_f ask_g m k answer :
  runs n ask_f ask_g m k answer ->
  exists queries, length queries = k /\
    forall other k' answer', (forall q, In q queries -> other q = ask_f q) ->
      runs n other ask_g m k' answer' -> answer' = answer.
Proof.
  induction 1 as [m a next|m x k a next _ IH|m x k a next _ IH].
  - exists []; split; auto. intros other k' a' _ rerun. inversion rerun; congruence.
  - destruct IH as (queries & count & same). exists (x :: queries); split; [simpl; auto|].
    intros other k' a' agree rerun. inversion rerun as [|? x' ? ? ? rest|]; try congruence.
    replace x' with x in rest by congruence. rewrite agree in rest by now left.
    eapply same; [|exact rest]. intros; apply agree; now right.
  - destruct IH as (queries & count & same). exists queries; split; auto.
    intros other k' a' agree rerun. inversion rerun as [| |? x' ? ? ? rest]; try congruence.
    replace x' with x in rest by congruence. eapply same; eauto.
Qed.

(* The lower bounds need only the constraint box, with one oracle for it. *)
Lemma solves_in_box n B eps delta accuracy m T :
  0 <= eps -> 0 <= delta -> solves n B eps delta accuracy m T ->
  exists ask_g, forall f ask_f, supported n f -> oracle n eps delta f ask_f ->
    exists k answer,
      runs n ask_f ask_g m k answer /\ (k <= T)%nat /\ correct n accuracy f (box n B) answer.
Proof.
  intros eps_sign delta_sign solved.
  destruct (oracle_exists n eps delta _ eps_sign delta_sign (box_supported n B)) as [ask_g legal_g].
  exists ask_g. intros f ask_f support legal_f.
  apply solved; auto using supported_convex, box_supported. intros z. apply box_feasible.
Qed.
