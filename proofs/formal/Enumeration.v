(* Asking at every integer point of the box meets Theorem 1's promise. *)

Require Import Reals List Lra Statement Vectors.
Import ListNotations.
Open Scope R_scope.

Section Enumeration.
Variables (n : nat) (eps : R).

(* The best point so far, with its reported value. A point is accepted if ḡ ≤ ε. *)
Definition incumbent := option (ivec n * R).

Definition update (best : incumbent) p value_g value_f : incumbent :=
  if Rle_dec value_g eps then
    match best with
    | Some (_, least) => if Rle_dec least value_f then best else Some (p, value_f)
    | None => Some (p, value_f)
    end
  else best.

(* The method asks g and then f at each point that is left. *)
Fixpoint enumerate (todo : list (ivec n)) (best : incumbent) (replies : list (reply n)) : action n :=
  match todo, replies with
  | [], _ => Stop n (option_map fst best)
  | p :: _, [] => AskG n (real n p)
  | p :: _, [_] => AskF n (real n p)
  | p :: todo, of_g :: of_f :: later => enumerate todo (update best p (fst of_g) (fst of_f)) later
  end.

Variables (f g : vec n -> R) (ask_f ask_g : vec n -> reply n).
Hypothesis f_close : forall x, Rabs (f x - fst (ask_f x)) <= eps.
Hypothesis g_close : forall x, Rabs (g x - fst (ask_g x)) <= eps.

(* Each feasible point is still to be asked about, or is at most ε below the best reported value. *)
Definition invariant todo (best : incumbent) :=
  match best with
  | None => forall z, g (real n z) <= 0 -> In z todo
  | Some (p, least) =>
      g (real n p) <= 2 * eps /\ f (real n p) <= least + eps /\
      forall z, g (real n z) <= 0 -> In z todo \/ least <= f (real n z) + eps
  end.

Lemma invariant_is_kept p todo best :
  invariant (p :: todo) best ->
  invariant todo (update best p (fst (ask_g (real n p))) (fst (ask_f (real n p)))).
Proof.
  pose proof (abs_bounds _ _ (f_close (real n p))). pose proof (abs_bounds _ _ (g_close (real n p))).
  unfold update. destruct best as [[q least]|]; simpl.
  - intros (q_accepted & q_close & covered).
    repeat destruct Rle_dec; simpl; repeat split; try lra.
    all: intros z feasible; destruct (covered z feasible) as [[<-|]|]; auto; right; lra.
  - intros covered. destruct Rle_dec; simpl; repeat split; try lra.
    + intros z feasible. destruct (covered z feasible) as [<-|]; auto. right; lra.
    + intros z feasible. destruct (covered z feasible) as [<-|]; auto. lra.
Qed.

Lemma enumeration_ends_well todo : forall best,
  invariant todo best ->
  exists answer,
    runs n ask_f ask_g (enumerate todo best) (length todo) answer /\ correct n (2 * eps) f g answer.
Proof.
  induction todo as [|p todo IH]; intros best holds.
  - exists (option_map fst best). split; [now apply stops|].
    destruct best as [[p least]|]; simpl in *.
    + destruct holds as (accepted & close & covered). split; auto.
      intros z feasible. destruct (covered z feasible) as [[]|]; lra.
    + intros z. apply Rnot_le_gt. exact (holds z).
  - destruct (IH _ (invariant_is_kept p todo best holds)) as (answer & rest & is_correct).
    exists answer; split; auto.
    eapply asks_g; [reflexivity|]. eapply asks_f; [reflexivity|]. exact rest.
Qed.
End Enumeration.

Lemma value_is_close n eps delta f ask :
  oracle n eps delta f ask -> forall x, Rabs (f x - fst (ask x)) <= eps.
Proof. intros is_legal x. specialize (is_legal x). destruct (ask x). apply is_legal. Qed.

Theorem enumeration_solves : Enumeration_solves.
Proof.
  intros n B eps delta. exists (enumerate n eps (grid n B) None).
  intros f g ask_f ask_g _ _ bounded legal_f legal_g.
  destruct (enumeration_ends_well n eps f g ask_f ask_g)
    with (todo := grid n B) (best := @None (ivec n * R))
    as (answer & run & is_correct); eauto using value_is_close.
  - intros z feasible. apply in_grid; auto.
  - rewrite grid_length in run. eauto.
Qed.
