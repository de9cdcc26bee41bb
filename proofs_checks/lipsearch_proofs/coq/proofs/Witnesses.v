(* Each theorem applied to a real game, which shows that its hypotheses can all be met. *)
Require Export AbsoluteRegret AnyLearner AsStrategy CleanPlay Defaults.

Definition example name dimension := with_defaults name (Learner_traits (unerase (learner_named name))) dimension 1 400 "repaired" None None None None None true.

Definition ramp s : Context -> Q := fun x => L s * hd 0 x.
Definition game_at (x : Context) (lies : list nat) : list Round :=
  map (fun t => {| context := x; is_lie := existsb (Nat.eqb t) lies; max_first := false |}) (seq 0 40).

Lemma ramp_is_legal s x lies : is_valid s = true -> in_cube s x -> (40 <= T s)%Z -> is_legal s (ramp s) (game_at x lies).
Proof.
  intros valid X long. destruct (valid_is valid) as (_ & ? & _ & ? & _). unfold ramp. split; [split; [easy | split; [split|]] | exact long].
  - intros y (_ & []); cbn [hd]; nra.
  - intros y z r (D & _) _ near. destruct near; cbn [hd length] in *; [lia | nra].
  - apply Forall_map, Forall_forall. easy.
Qed.

Definition at_a_point s : Context := repeat (7 # 10) (Z.to_nat (d s)).
Definition game s := game_at (at_a_point s).
Ltac evident := first [ exact I | vm_compute; repeat constructor; easy | vm_compute; tauto ].
Notation "!" := ltac:(evident) (only parsing).
Lemma floor_is_on s (P : Prop) : Settings_floor s = true -> Settings_floor s = false -> P. Proof. congruence. Qed.
Notation whole s := (floor_is_on s _ !) (only parsing).
Notation legal s lies := (ramp_is_legal s (at_a_point s) lies ! ! !) (only parsing).
Notation played s lies := (conj (legal s lies) (floor_is_on s _ !)) (only parsing).
Notation fair s lies := (proj1 (legal s lies)) (only parsing).

(* The round with this number, counted from 0. *)
Definition round_of rules s lies (t : nat) : Played rules :=
  nth (39 - t) (watch rules s (ramp s) (game s lies)) {| round := Build_Round [] false false; live := root s |}.
Lemma was_played rules s lies t : (39 <? length (watch rules s (ramp s) (game s lies)))%nat = true ->
  In (round_of rules s lies t) (watch rules s (ramp s) (game s lies)).
Proof. intros ?%Nat.ltb_lt. apply nth_In. lia. Qed.

Definition no_lies : list nat := [].
Definition some_lies := [1; 9; 20]%nat.
Notation line := (example "absolute" 1).
Notation rechecker := (example "absolute-rechecking" 1).
Notation seller_ := (example "pricing" 1).

Definition well_formed_witness := well_formed_holds line _ _ _ (fair line some_lies) ! (whole line) (was_played (view_of line) line some_lies 9 !).
Definition range_shrinks_witness := range_shrinks_holds line _ _ _ (fair line some_lies) ! (whole line) (was_played (view_of line) line some_lies 2 !) !.
Definition range_keeps_image_witness :=
  range_keeps_image_holds line _ _ _ (at_a_point line) (fair line some_lies) ! (whole line) (was_played (view_of line) line some_lies 2 !) ! ! ! !.
Definition bisects_fast_witness := bisects_fast_holds line _ _ _ (fair line some_lies) ! (whole line) (was_played absolute line some_lies 11 !).
Definition correcting_repairs_witness :=
  correcting_repairs_holds line _ _ _ (at_a_point line) (fair line [2%nat]) ! (whole line) (was_played absolute line [2%nat] 8 !) ! ! !.
Definition safe_never_dubious_witness :=
  safe_never_dubious_holds line _ _ _ (at_a_point line) (fair line some_lies) ! (whole line) (was_played absolute line some_lies 1 !) ! !.
Definition safe_bisects_fast_witness := safe_bisects_fast_holds line _ _ _ (fair line no_lies) ! (whole line) (was_played absolute line no_lies 3 !) !.
Definition rechecking_matches_absolute_witness :=
  rechecking_matches_absolute_holds line rechecker _ _ (fair line no_lies) (fair rechecker no_lies) ! ! ! ! (whole line) (whole rechecker).
Definition safe_loss_witness := safe_loss_holds line _ _ (legal line some_lies) ! (whole line).
Definition correcting_loss_witness := correcting_loss_holds line _ _ (legal line some_lies) ! (whole line).
Definition corrupted_loss_witness := corrupted_loss_holds line _ _ (fair line some_lies) ! (whole line).
Definition surprises_at_most_c_witness := surprises_at_most_c_holds seller_ _ _ (at_a_point seller_) (fair seller_ some_lies) ! !.
Definition pricing_run_loss_witness := pricing_run_loss_holds seller_ _ _ (at_a_point seller_) 0%Z (fair seller_ some_lies) ! !.

Definition regret_absolute_1d_witness := regret_absolute_1d_holds line _ _ (played line some_lies) ! !.
Definition regret_absolute_nd_witness := regret_absolute_nd_holds (example "absolute" 2) _ _ 20 (played (example "absolute" 2) some_lies) ! ! !.
Definition regret_rechecking_witness :=
  regret_rechecking_holds (example "absolute-rechecking" 2) _ _ 20 (played (example "absolute-rechecking" 2) some_lies) ! !.
Definition regret_pricing_witness := regret_pricing_holds seller_ _ _ (played seller_ some_lies) !.
Definition regret_pricing_known_budget_witness :=
  regret_pricing_known_budget_holds seller_ _ _ 1%Z 20 (played seller_ [1%nat]) ! ! ! ! ! !.
Definition regret_absolute_unchecked_witness :=
  regret_absolute_unchecked_holds (example "absolute-unchecked" 2) _ _ 20 (played (example "absolute-unchecked" 2) no_lies) ! ! !.
Definition regret_pricing_unchecked_witness :=
  regret_pricing_unchecked_holds (example "pricing-unchecked" 1) _ _ (played (example "pricing-unchecked" 1) no_lies) ! !.

Definition never_raises_witness := never_raises_holds line (rows_of (ramp line) (game line some_lies)) ! !.
Definition late_signals_witness := late_signals_holds.
Definition defaults_witness := defaults_holds "pricing"%string (Settings_traits seller_) 2%Z 1 400%Z "repaired"%string None None None None None true ! !.

(* The lower bounds meet a seller who tosses a coin, and then always asks for 1/4 or always for 1. *)
Definition contexts := repeat (at_a_point seller_) 400.
Definition tosser : Mixture := [(1 # 2, fun _ _ => 1 # 4); (1 # 2, fun _ _ => 1)].
Definition lower_bound_unknown_budget_witness := lower_bound_unknown_budget_holds seller_ contexts tosser !.
Definition lower_bound_known_budget_witness := lower_bound_known_budget_holds seller_ contexts tosser 4%Z 40%Z (1 # 10) ! ! !.
Definition lower_bound_coin_flips_witness := lower_bound_coin_flips_holds seller_ contexts tosser [true; false; true] ! !.

(* The kernel's own seller, with T = 2^40 and so n = 2^20, a = 32 and b = n + 21. No seller with that
   honest rate has a b below 8,191. *)
Definition big : Settings := Eval vm_compute in with_defaults "pricing" (Settings_traits seller_) 1 1 (2 ^ 40) "repaired" None None None None None true.
Lemma contexts_for s : is_valid s = true -> {xs | Forall (in_cube s) xs /\ Z.of_nat (length xs) = T s}.
Proof.
  intros (_ & _ & _ & ? & ? & _)%valid_is. exists (repeat (repeat 0 (Z.to_nat (d s))) (Z.to_nat (T s))). rewrite repeat_length. split; [|lia].
  apply Forall_forall. intros x ->%repeat_spec. split; [rewrite repeat_length; lia|]. now apply Forall_forall; intros a ->%repeat_spec.
Qed.
Notation many := (contexts_for big eq_refl).
Lemma surely one : is_random [(1, one)]. Proof. now repeat constructor. Qed.
Definition lower_bound_lie_cost_witness := lower_bound_lie_cost_holds big (proj1_sig many) [(1, as_strategy big)]
  (grid big) (log2 (grid big) + 12) (log2 (grid big) + grid big + 1) (conj (eq_refl : 0 < L big) (conj (proj2 (proj2_sig many)) (surely _))) ! ! ! ! !
  (seller_promises big _ ! ! ! ! (proj1 (proj2_sig many)) (proj2 (proj2_sig many))).
Lemma lie_cost_is_high : grid big / (4 * (log2 (grid big) + 12)) - 1 == 8191. Proof. reflexivity. Qed.
