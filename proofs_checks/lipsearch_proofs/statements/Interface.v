(* What the kernel does beside losing little: it raises no error, takes late signals as the spec
   says, and has the spec's defaults. *)
Require Export Rounds.

Definition paper_learner s := of_paper (Settings_learner s) (Settings_traits s) (rules_in (view_of s)).

(* Until `stops` holds, nothing raises, and `observe` does what `answer` does. *)
Fixpoint runs_cleanly {State Query} (learner : Learner State Query) (stops : State -> Context -> Prop)
    (state : State) (rows : list Row) : Prop :=
  match rows with
  | [] => True
  | row :: later =>
      let x := point (Row_context row) in
      let (guess, query) := Learner_ask learner state x in
      let signal := signal_for guess row in
      let next := Learner_answer learner state query signal in
      stops state (Row_context row) \/
      Learner_ask_raises learner state x = false /\
      Learner_answer_raises learner state query signal = false /\
      Learner_observe_raises learner state query signal = false /\
      Learner_observe learner state query signal = (next, true) /\
      runs_cleanly learner stops next later
  end.
Definition starts_cleanly {State Query} (learner : Learner State Query) s stops rows :=
  learner_named_raises (Settings_learner s) = false /\ learner_named (Settings_learner s) = erase learner /\
  Learner_start_raises learner s = false /\ runs_cleanly learner stops (Learner_start learner s) rows.

Definition is_past_depth_limit {Cell} s (state : partition_State Cell) x :=
  Settings_floor s = false /\
  exists split, map_get (partition_State_cells state) (key_at (point x) (cuts s 1000)) = Some (inr split).

(* For any values and any lies. *)
Definition never_raises := forall s rows, is_valid s = true -> is_table s rows ->
  (is_of_paper s -> starts_cleanly (paper_learner s) s (is_past_depth_limit s) rows) /\
  (is_chaining s \/ is_staircase s -> starts_cleanly (learner_of s) s (fun _ _ => False) rows).

(* G2, in any state. *)
Definition takes_or_drops := forall Cell (equal : Equal Cell) (state : partition_State Cell) query signal
  (plan := partition_State_plan state) (cells := partition_State_cells state),
  let '(Build_partition_Query key depth cell move guess) := query in
  let '(next, is_taken) := partition_observe state query signal in
  is_taken = match map_get cells key with None => true | Some (inl now) => equals now cell | Some (inr _) => false end /\
  partition_State_plan next = plan /\ partition_State_rounds next = (partition_State_rounds state + 1)%Z /\
  if is_taken then next = partition_answer state query signal
  else partition_State_cells next = cells /\ partition_State_last_depth next = partition_State_last_depth state.

(* C5 to C8, for a query of any state that is given to any other. *)
Definition cell_in state key := map_get_or (chaining_State_cells state) key chaining_EMPTY.
Definition counts_late := forall earlier state x signal key (query := snd (chaining_ask earlier x))
  (rounds := chaining_State_rounds earlier) (position := chaining_Query_position query) (ticks := chaining_ticks_after rounds)
  (is_on_path := existsb (Z.eqb key) (chaining_keys_of (chaining_places_of x rounds) rounds))
  (heft := if (key =? 0)%Z then 1%Z else chaining_heft_of position ticks signal),
  let '(next, is_taken) := chaining_observe state query signal in
  let '(Build_chaining_Cell highs lows weight) := cell_in state key in
  let lag := (highs + lows - chaining_Cell_highs (cell_in earlier key) - chaining_Cell_lows (cell_in earlier key))%Z in
  is_taken = true /\ chaining_State_rounds next = (chaining_State_rounds state + 1)%Z /\
  chaining_State_settings next = chaining_State_settings state /\ chaining_State_odds next = chaining_State_odds state /\
  cell_in next key =
    if is_on_path && negb (chaining_points_outward position ticks signal)
    then Build_chaining_Cell (highs + Z.b2z signal) (lows + Z.b2z (negb signal)) (weight + heft * (1 + 2 * lag))
    else cell_in state key.

Definition late_signals := takes_or_drops /\ counts_late.

(* Each learner's name, whether it plays for the pricing loss, and its default quantile. *)
Definition table_is_as_stated :=
  map (fun l => let t := Learner_traits (unerase l) in (Learner_name (unerase l), Traits_is_pricing t, Traits_quantile t)) LEARNERS =
  [("absolute", false, 1 # 2); ("absolute-rechecking", false, 1 # 2); ("pricing", true, 1 # 2);
   ("absolute-unchecked", false, 1 # 2); ("pricing-unchecked", true, 1 # 2);
   ("absolute-chaining", false, 1 # 2); ("pricing-chaining", true, 1 # 6);
   ("absolute-staircase", false, 1 # 2); ("pricing-staircase", true, 1 # 2)]%string.

Definition given_or {A} (given : option A) (default : A) := match given with Some a => a | None => default end.
Definition defaults := forall name traits dimension lipschitz horizon reading floor n τ ready q ceiling
  (least := default_grid horizon dimension), (1 <= dimension)%Z -> (1 <= horizon)%Z -> table_is_as_stated /\
  (1 <= least /\ (least - 1) ^ (dimension + 1) < horizon <= least ^ (dimension + 1))%Z /\
  with_defaults_raises name traits dimension lipschitz horizon reading floor n τ ready q ceiling = false /\
  with_defaults name traits dimension lipschitz horizon reading floor n τ ready q ceiling =
    Build_Settings name dimension lipschitz horizon reading (given_or floor (String.eqb reading "repaired"))
      (given_or n least) (given_or τ (given_or n least)) (given_or ready 10) (given_or q (Traits_quantile traits)) ceiling traits.
