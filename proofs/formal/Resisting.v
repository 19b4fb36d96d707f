(* An adversary for exact oracles. It raises a convex function a little at each query.

   Write a point of ℝⁿ⁺¹ as (t, y), with t a number. The function starts as the bowl Σ yᵢ(yᵢ - 1),
   which is 0 on the line over each corner u of the unit cube. An integer point of such a line is
   live while the function is at most 0 there. A query on a line adds one affine piece: the bowl's
   tangent at u, tilted along t. The piece is positive at the query, and spares half of the line's
   live points. The bowl is strictly convex, so a small tilt disturbs no other line and no reply. *)

Require Import Reals List Lra Lia Psatz Statement Vectors Oracles.
Import ListNotations.
Open Scope R_scope.

(** * The bowl and its tangents *)

Fixpoint bowl n : vec n -> R :=
  match n with 0%nat => fun _ => 0 | S k => fun y => fst y * (fst y - 1) + bowl k (snd y) end.
Fixpoint gradient n : vec n -> vec n :=
  match n with 0%nat => fun _ => tt | S k => fun y => (2 * fst y - 1, gradient k (snd y)) end.
Definition tangent n u y := bowl n u + dot n (gradient n u) (sub n y u).

Lemma tangent_touches n u : tangent n u u = bowl n u.
Proof. unfold tangent. rewrite dot_sub; ring. Qed.

Lemma tangent_pair n a u b y :
  tangent (S n) (a, u) (b, y) = b * (b - 1) - (b - a)² + tangent n u y.
Proof. unfold tangent, Rsqr. rewrite sub_pair. simpl; ring. Qed.

Lemma tangent_below n u y : tangent n u y <= bowl n y.
Proof.
  induction n as [|n IH]; [unfold tangent; simpl; lra|].
  destruct u as [a u], y as [b y]. rewrite tangent_pair; simpl.
  specialize (IH u y). pose proof (Rle_0_sqr (b - a)). lra.
Qed.

Lemma tangent_strictly_below n u y : u <> y -> tangent n u y < bowl n y.
Proof.
  induction n as [|n IH]; [destruct u, y; congruence|].
  destruct u as [a u], y as [b y]. rewrite tangent_pair; simpl. intros differ.
  destruct (Req_dec a b) as [<-|first_differs].
  - specialize (IH u y ltac:(congruence)). unfold Rsqr; lra.
  - pose proof (tangent_below n u y). pose proof (Rsqr_pos_lt (b - a)). lra.
Qed.

Definition corners n := points n 1.

Lemma corner_pair n a u : @In (vec (S n)) (a, u) (corners (S n)) <-> (a = 0 \/ a = 1) /\ In u (corners n).
Proof.
  unfold corners, points. rewrite !in_map_iff. split.
  - intros ([i z] & same & listed). apply in_prod_iff in listed as [first rest].
    inversion same. split; [|eauto]. destruct first as [<-|[<-|[]]]; auto.
  - intros ([-> | ->] & z & <- & listed); [exists (0%Z, z)|exists (1%Z, z)].
    all: split; [reflexivity|apply in_prod_iff; simpl; auto].
Qed.

Lemma bowl_at_corner n u : In u (corners n) -> bowl n u = 0.
Proof.
  induction n as [|n IH]; auto. destruct u as [a u].
  intros [first rest]%corner_pair. simpl. rewrite IH by auto. destruct first; subst; ring.
Qed.

(* At an integer point, the tangent at the nearest corner is at least 0. *)
Lemma nearest_corner n z : exists u, In u (corners n) /\ 0 <= tangent n u (real n z).
Proof.
  induction n as [|n IH]; [exists tt; unfold tangent; simpl; split; auto; lra|].
  destruct z as [i z], (IH z) as (u & corner & high). cbn [real fst snd].
  destruct (Z_le_gt_dec i 0) as [low|above].
  - apply IZR_le in low. exists (0, u). rewrite tangent_pair. unfold Rsqr. split; [apply corner_pair; auto|lra].
  - assert (1 <= IZR i) by (apply IZR_le; lia).
    exists (1, u). rewrite tangent_pair. unfold Rsqr. split; [apply corner_pair; auto|lra].
Qed.

(** * Adding a piece below a reply keeps it legal *)

Lemma reply_survives n f piece x r :
  convex n f -> convex n piece -> piece x < f x ->
  legal n 0 0 f x r -> legal n 0 0 (fun p => Rmax (f p) (piece p)) x r.
Proof.
  intros f_convex piece_convex slack. destruct r as [value direction].
  intros (exact & at_least & elsewhere). split; [|split].
  - now rewrite Rmax_left by lra.
  - (* If f were lower at y, then both terms would be lower a short way towards y. *)
    intros least. apply at_least. intros y. rewrite dot_zero. apply Rnot_lt_le; intros lower.
    assert (exists t, 0 < t <= 1 /\ t * (piece y - piece x) < f x - piece x) as (t & range & short).
    { pose (gap := f x - piece x). pose (rise := Rabs (piece y - piece x)).
      assert (0 <= rise /\ piece y - piece x <= rise) as [] by (unfold rise; cases; lra).
      assert (0 < gap) by (unfold gap; lra). pose (t := gap / (gap + rise)).
      assert (0 < t) by (apply Rdiv_lt_0_compat; lra).
      assert (t * (gap + rise) = gap) by (unfold t; field; lra).
      exists t. fold gap. clearbody t gap rise. nra. }
    specialize (least (add n (scale n t y) (scale n (1 - t) x))).
    specialize (f_convex y x t ltac:(lra)). specialize (piece_convex y x t ltac:(lra)).
    cbv beta in least. rewrite dot_zero in least. clear exact. cases; nra.
  - intros not_least. destruct elsewhere as (unit & h & below & rest).
    + intros least. apply not_least, left_active; auto; lra.
    + split; auto. exists h; split; auto. apply left_active; auto; lra.
Qed.

(* A small enough tilt keeps finitely many strict inequalities. *)
Lemma small_tilt A (low high ramp : A -> R) (guarded : list A) :
  exists most, 0 < most /\ forall tilt q, 0 < tilt <= most ->
    In q guarded -> low q < high q -> low q + tilt * ramp q < high q.
Proof.
  induction guarded as [|p guarded (most & positive & keeps)]; [exists 1; simpl; intuition lra|].
  destruct (Rlt_dec (low p) (high p)) as [slack|none].
  - pose (own := (high p - low p) / (Rabs (ramp p) + 1)). pose proof (Rabs_pos (ramp p)).
    assert (0 < own) by (apply Rdiv_lt_0_compat; lra).
    assert (own * (Rabs (ramp p) + 1) = high p - low p) by (unfold own; field; lra).
    exists (Rmin most own). split; [now apply Rmin_glb_lt|].
    pose proof (Rmin_l most own). pose proof (Rmin_r most own). clearbody own.
    intros tilt q range [<-|listed] strict; [|apply keeps; auto; lra].
    assert (tilt * ramp p <= own * Rabs (ramp p)) by (assert (tilt <= own) by lra; cases; nra). lra.
  - exists most. split; auto. intros tilt q range [<-|listed] strict; [tauto|auto].
Qed.

(** * The adversary's position *)

Section Position.
Variables (n B : nat).

(* A line of rank r + 1 has 2ʳ consecutive live points. *)
Definition size rank := match rank with 0%nat => 0%Z | S r => (2 ^ Z.of_nat r)%Z end.

Definition line_has (f : vec (S n) -> R) u rank :=
  exists first, forall i, (first <= i < first + size rank)%Z ->
    (0 <= i <= Z.of_nat B)%Z /\ f (IZR i, u) <= 0.

(* No later piece will be active at a query above all the corners' tangents. *)
Definition settled (f : vec (S n) -> R) q := forall u, In u (corners n) -> tangent n u (snd q) < f q.

Record position f (ask : vec (S n) -> reply (S n)) queries (rank : vec n -> nat) : Prop := {
  has_support : inhabited (supported (S n) f);
  above_bowl : forall p, bowl n (snd p) <= f p;
  is_legal : oracle (S n) 0 0 f ask;
  all_settled : forall q, In q queries -> settled f q;
  lines : forall u, In u (corners n) -> line_has f u (rank u) }.

Definition total (rank : vec n -> nat) us := list_sum (map rank us).

Lemma total_drops rank u us :
  NoDup us ->
  (total rank us <= total (fun v => if vec_eq_dec n v u then pred (rank v) else rank v) us + 1)%nat.
Proof.
  unfold total. induction 1 as [|v us new _ IH]; simpl; [lia|].
  destruct (vec_eq_dec n v u) as [->|]; [|lia].
  rewrite (map_ext_in (fun v => if vec_eq_dec n v u then _ else _) rank); [lia|].
  intros v listed. destruct vec_eq_dec; congruence.
Qed.

(* For a query at t, some ramp ±(· - foot) is positive at t and at most 0 on half of the live points. *)
Lemma half_is_spared first rank t :
  exists sign foot first', 0 < sign * (t - foot) /\
    forall i, (first' <= i < first' + size (pred rank))%Z ->
      (first <= i < first + size rank)%Z /\ sign * (IZR i - foot) <= 0.
Proof.
  assert (halves : (0 <= 2 * size (pred rank) <= size rank)%Z).
  { destruct rank as [|[|r]]; [simpl; lia..|]. unfold size, pred.
    rewrite Nat2Z.inj_succ, Z.pow_succ_r by lia. lia. }
  pose (middle := (first + size (pred rank))%Z). destruct (Rlt_dec t (IZR middle)) as [below|above].
  - exists (-1), (IZR middle), middle. split; [lra|]. intros i range. split; [lia|].
    assert (IZR middle <= IZR i) by (apply IZR_le; lia). lra.
  - exists 1, (IZR middle - 1), first. split; [lra|]. intros i range. split; [lia|].
    assert (IZR i + 1 <= IZR middle) by (rewrite <- plus_IZR; apply IZR_le; lia). lra.
Qed.

Definition on_lines : list (vec (S n)) :=
  list_prod (map IZR (map Z.of_nat (seq 0 (B + 1)))) (corners n).

Lemma is_on_lines u i : In u (corners n) -> (0 <= i <= Z.of_nat B)%Z -> In (IZR i, u) on_lines.
Proof.
  intros corner range. apply in_prod; auto. apply in_map, in_map_iff.
  exists (Z.to_nat i). rewrite in_seq; lia.
Qed.

(* Any query can be settled without changing a reply, at the price of one rank. *)
Lemma respond f ask queries rank x :
  position f ask queries rank ->
  exists f' ask' rank', position f' ask' (x :: queries) rank' /\
    (forall q, In q queries -> ask' q = ask q) /\
    (total rank (corners n) <= total rank' (corners n) + 1)%nat.
Proof.
  intros [[support] above legal_now settled_now lines_now]. destruct x as [t u].
  assert (off_line : forall v p, v <> snd p -> tangent n v (snd p) < f p).
  { intros v p differ. apply (Rlt_le_trans _ _ _ (tangent_strictly_below n _ _ differ)), above. }
  destruct (in_dec (vec_eq_dec n) u (corners n)) as [corner|no_corner].
  2: { (* A query on no line is settled already. *)
    exists f, ask, rank. repeat split; auto; [|lia].
    intros q [<-|asked]; auto. intros v corner. apply off_line. simpl; congruence. }
  destruct (lines_now u corner) as [first live].
  destruct (half_is_spared first (rank u) t) as (sign & foot & first' & positive & spared).
  (* The piece must stay hidden at the earlier queries, and on the other lines. *)
  destruct (small_tilt _ (fun p : vec (S n) => tangent n u (snd p)) f (fun p => sign * (fst p - foot))
              (queries ++ on_lines)) as (tilt & tilted & keeps).
  pose (piece := fun p : vec (S n) => tangent n u (snd p) + tilt * (sign * (fst p - foot))).
  assert (hidden : forall q, In q (queries ++ on_lines) -> tangent n u (snd q) < f q -> piece q < f q).
  { intros q. apply keeps; lra. }
  assert (affine : supported (S n) piece).
  { intros [a y]. exists (tilt * sign, gradient n u). intros [b w].
    unfold piece, tangent. rewrite sub_pair. simpl. rewrite !dot_sub. lra. }
  pose (f' := fun p => Rmax (f p) (piece p)).
  assert (raised : forall p, f p <= f' p) by (intros; apply Rmax_l).
  assert (support' : supported (S n) f') by now apply max_supported.
  destruct (replies_extend (S n) 0 0 f' ask queries) as (ask' & legal' & agrees); auto with real.
  { intros q asked. apply reply_survives; auto using supported_convex.
    apply hidden; [apply in_or_app; auto|now apply settled_now]. }
  exists f', ask', (fun v => if vec_eq_dec n v u then pred (rank v) else rank v).
  split; [|split; [exact agrees|apply total_drops, points_distinct]]. split; auto.
  - intros p. now apply Rle_trans with (f p).
  - (* The piece settles the new query. *)
    intros q [<-|asked] v v_corner; [destruct (vec_eq_dec n v u) as [->|other]|].
    + apply Rlt_le_trans with (piece (t, u)); [unfold piece; simpl; nra|apply Rmax_r].
    + eapply Rlt_le_trans; [|apply raised]. now apply off_line.
    + eapply Rlt_le_trans; [|apply raised]. now apply settled_now.
  - (* The line of u keeps half of its live points, and the others keep all. *)
    intros v v_corner. destruct (vec_eq_dec n v u) as [->|other].
    + exists first'. intros i range. destruct (spared i range) as [was_live low].
      destruct (live i was_live). split; auto. apply Rmax_lub; auto.
      unfold piece; simpl. rewrite tangent_touches, bowl_at_corner by auto. nra.
    + destruct (lines_now v v_corner) as [start untouched]. exists start. intros i range.
      destruct (untouched i range) as [inside low]. split; auto. apply Rmax_lub; auto.
      apply Rlt_le, Rlt_le_trans with (f (IZR i, v)); auto.
      apply hidden; [apply in_or_app; right; now apply is_on_lines|apply off_line; simpl; congruence].
Qed.
End Position.
