(* Theorem H. Against the adversary of Resisting.v the ranks of the lines add up to 2ⁿ⁻¹·k at first.
   Each call lowers the sum by at most 1, and the final answer counts as one more query. *)

Require Import Reals List Lra Lia Statement Vectors Oracles Resisting.
Import ListNotations.
Open Scope R_scope.

(* A method that stops comes, after its calls to g's oracle, to an answer or to a call to f's. *)
Lemma skip_constraint n ask_f ask_g m k answer :
  runs n ask_f ask_g m k answer ->
  exists m', (forall x, m' [] <> AskG n x) /\
    forall other k' answer', runs n other ask_g m k' answer' -> runs n other ask_g m' k' answer'.
Proof.
  induction 1 as [m|m|m x k a next _ (m' & ready & same)]; [exists m; split; [congruence|auto]..|].
  exists m'; split; auto. intros other k' a' rerun.
  inversion rerun as [| |? x' ? ? ? rest]; try congruence.
  replace x' with x in rest by congruence. auto.
Qed.

Section Game.
Variables (n B : nat) (ask_g : vec (S n) -> reply (S n)).
Hypothesis wide : (1 <= B)%nat.

Lemma corner_is_feasible u : In u (corners n) -> exists z, real n z = u /\ in_box n B u.
Proof.
  intros corner. apply in_map_iff in corner as (z & <- & inside). exists z; split; auto.
  apply in_grid in inside. apply le_INR in wide. revert inside wide. generalize (real n z). clear.
  induction n as [|k IH]; simpl; auto. intros y [first rest] wide. split; [lra|auto].
Qed.

Lemma live_point f ask queries rank :
  position n B f ask queries rank -> (1 <= total n rank (corners n))%nat ->
  exists z, box (S n) B (real (S n) z) <= 0 /\ f (real (S n) z) <= 0.
Proof.
  intros stands positive.
  assert (exists u, In u (corners n) /\ (1 <= rank u)%nat) as (u & corner & ranked).
  { unfold total in positive. induction (corners n) as [|u us IH]; simpl in *; [lia|].
    destruct (le_dec 1 (rank u)); [eauto|]. destruct IH as (v & ? & ?); [lia|eauto]. }
  destruct (lines _ _ _ _ _ _ stands u corner) as [first live].
  destruct (live first) as [range low]; [destruct (rank u); unfold size; lia|].
  destruct (corner_is_feasible u corner) as (z & <- & inside).
  exists (first, z). split; auto. apply box_feasible. split; auto. now apply integer_in_range.
Qed.

(* With T more calls, m is right for every function that fits the replies so far. *)
Definition copes m T queries (ask : vec (S n) -> reply (S n)) :=
  forall f other, supported (S n) f -> oracle (S n) 0 0 f other ->
    (forall q, In q queries -> other q = ask q) ->
    exists k answer,
      runs (S n) other ask_g m k answer /\ (k <= T)%nat /\ correct (S n) 0 f (box (S n) B) answer.

(* If two ranks are left, the adversary makes the answer positive and keeps a live point. *)
Lemma stopping_is_early f ask queries rank m T answer :
  position n B f ask queries rank -> copes m T queries ask -> m [] = Stop (S n) answer ->
  (total n rank (corners n) <= 1)%nat.
Proof.
  intros stands coping next. apply Nat.le_ngt; intros two_left.
  pose (x := match answer with Some p => real (S n) p | None => const (S n) 0 end).
  destruct (respond n B f ask queries rank x stands) as (f' & ask' & rank' & stands' & agrees & price).
  destruct (live_point _ _ _ _ stands') as (z & feasible & low); [lia|].
  destruct stands' as [[support] _ legal' settled' _].
  destruct (coping f' ask' support legal' agrees) as (k & answer' & run & _ & is_correct).
  replace answer' with answer in is_correct by (inversion run; congruence).
  destruct answer as [p|]; [|specialize (is_correct z); lra].
  destruct (nearest_corner n (snd p)) as (u & corner & high).
  specialize (settled' x (or_introl eq_refl) u corner).
  apply proj2 in is_correct. specialize (is_correct z feasible).
  unfold x in settled'. simpl in *. lra.
Qed.

Lemma ranks_bound_the_calls T : forall f ask queries rank m,
  position n B f ask queries rank -> copes m T queries ask -> (total n rank (corners n) <= T + 1)%nat.
Proof.
  induction T as [T IH] using lt_wf_ind. intros f ask queries rank m0 stands coping0.
  destruct (has_support _ _ _ _ _ _ stands) as [support].
  pose proof (is_legal _ _ _ _ _ _ stands) as legal_now.
  destruct (coping0 f ask) as (k & answer & run & few & _); auto.
  destruct (skip_constraint _ _ _ _ _ _ run) as (m & ready & skip). apply skip in run.
  assert (coping : copes m T queries ask).
  { intros f' other ? ? ?. destruct (coping0 f' other) as (? & ? & ? & ?); eauto. }
  destruct run as [m a next|m x k a next _|m x k a next _]; [| |destruct (ready x next)].
  - pose proof (stopping_is_early _ _ _ _ _ _ _ stands coping next). lia.
  - destruct (respond n B f ask queries rank x stands) as (f' & ask' & rank' & stands' & agrees & price).
    enough (total n rank' (corners n) <= T - 1 + 1)%nat by lia.
    apply (IH (T - 1)%nat ltac:(lia) _ _ _ _ (after (S n) m (ask' x)) stands').
    intros later other later_support later_legal fits.
    destruct (coping later other later_support later_legal) as (k' & a' & rerun & few' & is_correct).
    { intros q asked. rewrite fits by now right. auto. }
    inversion rerun as [|? x' k'' ? ? rest|]; try congruence.
    replace x' with x in rest by congruence. rewrite fits in rest by now left.
    exists k'', a'. repeat split; auto; lia.
Qed.
End Game.

Theorem theorem_H : Theorem_H.
Proof.
  intros [|n] B m T dimension wide solved; [lia|]. replace (S n - 1)%nat with n by lia.
  apply solves_in_box in solved as [ask_g solved]; [|lra..].
  pose (f := fun p : vec (S n) => bowl n (snd p)). pose (digits := S (Nat.log2 (B + 1))).
  assert (support : supported (S n) f).
  { intros [t y]. exists (0, gradient n y). intros [s w]. rewrite sub_pair.
    pose proof (tangent_below n y w). unfold f, tangent in *; simpl; lra. }
  destruct (oracle_exists (S n) 0 0 f) as [ask legal_now]; auto with real.
  assert (start : position n B f ask [] (fun _ => digits)).
  { split; auto; [intros; apply Rle_refl|intros q []|]. intros u corner. exists 0%Z. intros i range.
    unfold f; simpl. rewrite bowl_at_corner by auto. split; [|lra].
    destruct (Nat.log2_spec (B + 1)) as [fits _]; [lia|]. unfold digits, size in range.
    apply Nat2Z.inj_le in fits. rewrite Nat2Z.inj_pow in fits. change (Z.of_nat 2) with 2%Z in fits. lia. }
  assert (sum : forall us, total n (fun _ => digits) us = (length us * digits)%nat).
  { unfold total. induction us as [|u us IH]; [auto|]. simpl in *; lia. }
  pose proof (ranks_bound_the_calls n B ask_g wide T _ _ _ _ m start) as bound.
  rewrite sum in bound. unfold corners in bound. rewrite points_length in bound.
  rewrite (Nat.add_1_r (Nat.log2 _)). apply Nat.le_sub_le_add_r, bound. intros f' other ? ? _; auto.
Qed.
