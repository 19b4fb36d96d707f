(* What is proved about Oertel, Wagner and Weismantel, "Integer convex minimization by mixed
   integer linear optimization" (2014), in the authors' version.

   This file holds every definition and every claim, and no proof. It is all that you have to
   compare with the paper, whose words stand in quotation marks. `make formal` has Coq check that
   the other files prove each claim, from no axiom but those of its real numbers.

   How to read it:  f x  is f(x);  ->  is "implies";  /\  is "and";  \/  is "or";  ~  is "not";
   <->  is "if and only if";  x : A  is x ∈ A;  Prop is the set of statements;
   <>  is ≠;  / c  is 1/c;  nat, Z and R are ℕ, ℤ and ℝ;  INR and IZR embed ℕ and ℤ in ℝ;
   Rabs x  is |x|;  fun x => ...  is x ↦ ...;  %nat marks a formula about natural numbers.
   Implications group to the right, so  A -> B -> C  is "if A and B, then C".
   A Fixpoint is a definition by recursion, and  match ... with ... end  is a distinction of cases.
   Coq infers the ranges: n, B, T and k are in ℕ, and eps, delta and accuracy in ℝ. *)

Require Import Reals List.
Import ListNotations.
Open Scope R_scope.

(** * 1. Vectors

    A tuple of length 0 is the empty one, tt. A tuple u of length k + 1, written S k, is a pair of
    its first entry, fst u, and the rest, snd u. *)

Fixpoint tuple (A : Type) (n : nat) : Type :=
  match n with 0%nat => unit | S k => (A * tuple A k)%type end.
Notation vec := (tuple R).  (* ℝⁿ *)
Notation ivec := (tuple Z). (* ℤⁿ *)

(* The vector (c, ..., c), an integer point as a real one, c·u, u + v and u - v. *)
Fixpoint const n (c : R) : vec n :=
  match n with 0%nat => tt | S k => (c, const k c) end.
Fixpoint real n : ivec n -> vec n :=
  match n with 0%nat => fun _ => tt | S k => fun z => (IZR (fst z), real k (snd z)) end.
Fixpoint scale n (c : R) : vec n -> vec n :=
  match n with 0%nat => fun _ => tt | S k => fun u => (c * fst u, scale k c (snd u)) end.
Fixpoint add n : vec n -> vec n -> vec n :=
  match n with 0%nat => fun _ _ => tt | S k => fun u v => (fst u + fst v, add k (snd u) (snd v)) end.
Definition sub n u v := add n u (scale n (-1) v).

(* The inner product, the maximum norm, and membership of [0, B]ⁿ. *)
Fixpoint dot n : vec n -> vec n -> R :=
  match n with 0%nat => fun _ _ => 0 | S k => fun u v => fst u * fst v + dot k (snd u) (snd v) end.
Fixpoint norm n : vec n -> R :=
  match n with 0%nat => fun _ => 0 | S k => fun u => Rmax (Rabs (fst u)) (norm k (snd u)) end.
Fixpoint in_box n (B : nat) : vec n -> Prop :=
  match n with 0%nat => fun _ => True | S k => fun u => 0 <= fst u <= INR B /\ in_box k B (snd u) end.

Local Notation "u ⊕ v" := (add _ u v) (at level 50, left associativity).
Local Notation "u ⊖ v" := (sub _ u v) (at level 50, left associativity).
Local Notation "c ⊙ u" := (scale _ c u) (at level 40).
Local Notation "⟨ u , v ⟩" := (dot _ u v).
Local Notation "‖ u ‖∞" := (norm _ u) (at level 0, u at level 60).

(** * 2. The paper's model, from its Section 1 *)

(* "Let f, g : ℝⁿ → ℝ be convex functions". The second definition says h ∈ ∂f(x). *)
Definition convex n (f : vec n -> R) :=
  forall x y t, 0 <= t <= 1 -> f (t ⊙ x ⊕ (1 - t) ⊙ y) <= t * f x + (1 - t) * f y.
Definition subgradient n (f : vec n -> R) (x h : vec n) :=
  forall y, f x + ⟨h, y ⊖ x⟩ <= f y.

(* Assumption (ii): "the evaluation oracle for f returns f̄ and h̄ such that |f(x̄) - f̄| ≤ ε and
   h̄ = 0 if 0 ∈ ∂f(x̄) or ‖h/‖h‖∞ - h̄/‖h̄‖∞‖∞ ≤ δ for some h ∈ ∂f(x̄) \ {0}", and "whenever a
   subgradient is nonzero, then it is normalized".
   We read the "or" in the way that helps a method most: h̄ is 0 exactly at the minimizers. *)
Definition reply n := (R * vec n)%type.
Definition legal n eps delta f x (r : reply n) :=
  let (value, direction) := r in
  Rabs (f x - value) <= eps /\
  (subgradient n f x (const n 0) -> direction = const n 0) /\
  (~ subgradient n f x (const n 0) ->
     ‖direction‖∞ = 1 /\
     exists h, subgradient n f x h /\ h <> const n 0 /\ ‖(/ ‖h‖∞) ⊙ h ⊖ direction‖∞ <= delta).

(* An oracle is fixed before the run, has no memory, and is legal at every point of ℝⁿ. *)
Definition oracle n eps delta f (ask : vec n -> reply n) :=
  forall x, legal n eps delta f x (ask x).

(* A deterministic method is any function from the replies so far to the next action. It need not
   be computable, so the "mixed integer linear optimization oracle" and all other work are free.
   It may ask anywhere in ℝⁿ. It answers with a point p, as Some p, or "infeasible", as None.
   The list  r :: later  starts with r, so  after n m r  is what m goes on to do after the reply r. *)
Inductive action n := AskF (x : vec n) | AskG (x : vec n) | Stop (answer : option (ivec n)).
Definition method n := list (reply n) -> action n.
Definition after n (m : method n) (r : reply n) : method n := fun later => m (r :: later).

(* runs n ask_f ask_g m k a  says that m stops with the answer a, after k calls to f's oracle.
   Calls to g's oracle are free too. [] is the empty list of replies. *)
Inductive runs n (ask_f ask_g : vec n -> reply n) : method n -> nat -> option (ivec n) -> Prop :=
| stops m a : m [] = Stop n a -> runs n ask_f ask_g m 0 a
| asks_f m x k a :
    m [] = AskF n x -> runs n ask_f ask_g (after n m (ask_f x)) k a -> runs n ask_f ask_g m (S k) a
| asks_g m x k a :
    m [] = AskG n x -> runs n ask_f ask_g (after n m (ask_g x)) k a -> runs n ask_f ask_g m k a.

(* Theorem 1, where the accuracy is 2ε: "we either find a point x̄ ∈ ℤⁿ with g(x̄) ≤ 2ε and
   f(x̄) ≤ min{f(x) | x ∈ ℤⁿ and g(x) ≤ 0} + 2ε, or show that g(x) > 0 for all x ∈ ℤⁿ." *)
Definition correct n accuracy (f g : vec n -> R) (answer : option (ivec n)) :=
  match answer with
  | Some p => g (real n p) <= accuracy /\
              forall z, g (real n z) <= 0 -> f (real n p) <= f (real n z) + accuracy
  | None => forall z, g (real n z) > 0
  end.

(* The method m reaches the accuracy within T calls, on every problem and every pair of oracles.
   Assumption (i): "some B ∈ ℕ is known satisfying {x ∈ ℤⁿ | g(x) ≤ 0} ⊂ [0, B]ⁿ". *)
Definition solves n B eps delta accuracy (m : method n) (T : nat) :=
  forall f g ask_f ask_g,
    convex n f -> convex n g ->
    (forall z, g (real n z) <= 0 -> in_box n B (real n z)) ->
    oracle n eps delta f ask_f -> oracle n eps delta g ask_g ->
    exists k answer,
      runs n ask_f ask_g m k answer /\ (k <= T)%nat /\ correct n accuracy f g answer.

(** * 3. The claims on Theorem 1 *)

(* Theorem A, ours. If both errors are positive, the accuracy 2ε takes (B + 1)ⁿ⁻¹ calls in the
   worst case. *)
Definition Theorem_A : Prop :=
  forall n B eps delta m T,
    (2 <= n)%nat -> (1 <= B)%nat -> 0 < eps -> 0 < delta ->
    solves n B eps delta (2 * eps) m T -> ((B + 1) ^ (n - 1) <= T)%nat.

(* Its corollary denies Theorem 1: "Let n ∈ ℕ be fixed. Let B ∈ ℕ, and δ, ε ≥ 0 with δ ∈ O(B⁻ⁿ) be
   given [...]. Then problem (1) can be solved within a number of oracle calls bounded by a
   polynomial in the binary encoding of B."
   Here δ may shrink with B as fast as one likes, and each B may have a method of its own.
   Nat.log2 B + 1 is the number of binary digits of B, and c and d are in ℕ. *)
Definition Theorem_1_fails : Prop :=
  forall n eps (delta : nat -> R),
    (2 <= n)%nat -> 0 < eps -> (forall B, 0 < delta B) ->
    ~ exists c d, forall B, exists m,
        solves n B eps (delta B) (2 * eps) m (c * (Nat.log2 B + 1) ^ d).

(* Theorem A is not vacuous: with (B + 1)ⁿ calls, some method does meet the definition. *)
Definition Enumeration_solves : Prop :=
  forall n B eps delta, exists m, solves n B eps delta (2 * eps) m ((B + 1) ^ n).

(* "The accuracy in Theorem 1 is best possible, assuming evaluation oracles as given."
   No number of calls, at any points, reaches less than 2ε, even with exact directions. *)
Definition Accuracy_is_best : Prop :=
  forall n B eps delta accuracy m T,
    (1 <= n)%nat -> (1 <= B)%nat -> 0 < eps -> 0 <= delta ->
    solves n B eps delta accuracy m T -> 2 * eps <= accuracy.

(* Theorem H, ours. Even exact oracles take 2ⁿ⁻¹·k - 1 calls in the worst case, where
   k = ⌊log₂(B + 1)⌋ + 1 is the number of binary digits of B + 1. *)
Definition Theorem_H : Prop :=
  forall n B m T,
    (1 <= n)%nat -> (1 <= B)%nat ->
    solves n B 0 0 0 m T -> (2 ^ (n - 1) * (Nat.log2 (B + 1) + 1) - 1 <= T)%nat.

(** * 4. The claims on cuts *)

(* Observation 4: "{x ∈ [0, B]ⁿ | hᵀx ≤ hᵀx̄} ⊂ {x ∈ [0, B]ⁿ | h̄ᵀx ≤ h̄ᵀx̄ + nBδ}", where
   x̄ ∈ [0, B]ⁿ and "‖h/‖h‖∞ - h̄‖∞ ≤ δ". Here p is x̄, and direction is h̄. *)
Definition Observation_4 : Prop :=
  forall n B delta (h direction p x : vec n),
    in_box n B p -> in_box n B x ->
    h <> const n 0 -> ‖(/ ‖h‖∞) ⊙ h ⊖ direction‖∞ <= delta ->
    ⟨h, x⟩ <= ⟨h, p⟩ -> ⟨direction, x⟩ <= ⟨direction, p⟩ + INR n * INR B * delta.

(* Section 3: "in order to avoid cutting off an optimal integral point [...] we correct the oracle
   error δ by increasing the right hand side from h̄ᵀx̄ to h̄ᵀx̄ + nBδ".
   The cut keeps every x that is no worse than p. If f is the constraint and its reported value is
   above ε, the cut keeps every feasible x. *)
Definition Cut_is_valid : Prop :=
  forall n B eps delta f (p x : vec n) value (direction : vec n),
    0 <= delta -> in_box n B p -> in_box n B x ->
    legal n eps delta f p (value, direction) ->
    f x <= f p \/ (value > eps /\ f x <= 0) ->
    ⟨direction, x⟩ <= ⟨direction, p⟩ + INR n * INR B * delta.

(* Observation 8: "{(λ, x) ∈ ℝ₊ × ℝⁿ | Ax + (b - l)λ ≤ b} = {(λ, x) ∈ ℝ₊ × ℝⁿ | x + λ(P - P) ⊂ P}",
   where P = {x | Ax ≤ b} has the rows a i. The first two hypotheses say "lᵢ := min_{x ∈ P} aᵢᵀx".
   The third, that each row touches P, is all that is used of "no redundant inequalities". *)
Definition Observation_8 : Prop :=
  forall n (Row : Type) (a : Row -> vec n) (b l : Row -> R),
    let P := fun y : vec n => forall i, ⟨a i, y⟩ <= b i in
    (forall i y, P y -> l i <= ⟨a i, y⟩) ->
    (forall i, exists y, P y /\ ⟨a i, y⟩ = l i) ->
    (forall i, exists y, P y /\ ⟨a i, y⟩ = b i) ->
    forall lambda (x : vec n), 0 <= lambda ->
      (forall i, ⟨a i, x⟩ + (b i - l i) * lambda <= b i) <->
      (forall u v, P u -> P v -> P (x ⊕ lambda ⊙ (u ⊖ v))).
