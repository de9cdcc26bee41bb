(* Legal play raises no error, and late signals follow the spec. *)
Require Export AnyLearner ChainingRefinement.

(* Any signals are those of a game on f = 0, with the right lies. *)
Lemma paper_runs_cleanly s rows (zero := fun _ : Context => 0) : is_of_paper s -> Forall (fun row => in_cube s (Row_context row)) rows ->
  forall state game, is_fair s zero game -> @stands_for (view_of s) s zero state game ->
  runs_cleanly (paper_learner s) (is_past_depth_limit s) state rows.
Proof.
  intro kind. induction 1 as [|row rows X _ IH]; intros state game (valid & flat & inside) stands; [easy|].
  cbn [runs_cleanly paper_learner of_paper Learner_ask Learner_ask_raises Learner_answer Learner_answer_raises Learner_observe Learner_observe_raises].
  set (l := live_at s zero (play (view_of s) s zero game) (Row_context row)).
  set (q := guess s (Build_Played _ (Build_Round (Row_context row) false false) l)).
  set (r := Build_Round (Row_context row) (xorb (is_too_high q 0) (signal_for q row)) false). pose proof (paper_is_plain s) as plain.
  destruct (ask_is zero valid plain plain stands r X) as (raised & asked). cbn [r context live] in raised, asked. fold l in raised, asked.
  destruct (Z.ltb_spec (deepest_of s) (depth l)) as [deep|shallow].
  - destruct (partition_ask _ _). left. destruct (@is_bounded s) eqn:bounded; [pose proof (is_shallow _ _ _ stands bounded (Row_context row)); subst l; lia|].
    apply orb_false_elim in bounded as (sells & floor). unfold deepest_of in deep. rewrite sells, floor in deep.
    split; [easy|]. now apply (above _ _ _ _ _ (has_paths _ _ _ stands _ X) 1000%Z).
  - rewrite (asked shallow). right. set (p := Build_Played _ r l). change (query_of _) with (@query_of _ s p).
    assert (guess s p = q) as Q by (unfold q, guess; now rewrite !(unbent _ _ plain)). change (guess s _) with (guess s p).
    replace (signal_for _ row) with (signal s zero p) by (unfold signal; rewrite Q; cbn [p r round is_lie]; unfold zero; now destruct (is_too_high q 0), (signal_for q row)).
    assert (fair : is_fair s zero (game ++ [r])) by (split; [|split; [|apply Forall_app]]; auto).
    assert (P : In p (play (view_of s) s zero (game ++ [r]))) by (rewrite play_last; now left).
    destruct (ordinary_rounds s zero _ fair kind p _ P (in_its_own_cell fair P)) as (? & [_ (_ & _ & quiet) _] & _).
    destruct (observe_is zero plain stands r X (signal s zero p)) as (same & taken). pose proof (proj1 (answer_is zero stands r shallow (signal s zero p))) as clean.
    split; [easy|]. split; [exact (eq_trans clean quiet)|]. split; [exact (eq_trans same (eq_trans clean quiet))|]. split; [exact taken|].
    exact (IH _ _ fair (answer_stands zero valid plain plain stands r X shallow)).
Qed.

Theorem never_raises_holds : never_raises.
Proof.
  intros s rows valid table. split; [intro kind | intro; now apply chaining_is_the_model].
  destruct (paper_learner_is kind), table as (? & ? & _ & inside). repeat split; try easy; [now apply start_is_clean|].
  apply (paper_runs_cleanly s rows kind inside _ []); [|apply start_stands]. split; [easy|]. repeat split; try (easy || lra).
  intros x y r (long & _) _ near. destruct near; cbn [length] in long; [lia | nra].
Qed.

Theorem late_signals_holds : late_signals.
Proof.
  split.
  - intros Cell E state [key depth cell move guess] signal plan cells. unfold partition_observe. cbn [partition_Query_key partition_Query_cell]. fold cells.
    destruct (map_get cells key) as [[now_|]|]; [destruct (equals now_ cell)|..]; easy.
  - intros earlier state x signal key. cbv zeta. unfold chaining_observe.
    destruct (chaining_answer_is earlier state x signal) as (cells & -> & counted). unfold cell_in at 2. cbn [chaining_State_cells]. rewrite counted.
    destruct (cell_in state key) as [highs lows weight]. repeat split. destruct (_ && _); [|easy].
    unfold chaining_learn, chaining_lag_of. cbn [chaining_Cell_highs chaining_Cell_lows chaining_Cell_weight]. destruct signal; cbn [negb Z.b2z]; f_equal; lia.
Qed.
