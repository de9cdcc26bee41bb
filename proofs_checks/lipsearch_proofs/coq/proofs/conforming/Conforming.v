(* The bound for all play that the checker accepts. *)
Require Export Checker BentAbsolute BentOthers.

Lemma total_rev {A} (g : A -> Q) l : total g (rev l) == total g l.
Proof. induction l; cbn [rev]; rewrite ?total_app; sums; lra. Qed.
Lemma count_map {A B} test (g : A -> B) l : count test (map g l) = count (fun a => test (g a)) l.
Proof. induction l as [|a l IH]; cbn [map]; now rewrite ?count_cons, ?IH. Qed.
Lemma count_le {A} (one other : A -> bool) l : (forall a, In a l -> one a = true -> other a = true) -> (count one l <= count other l)%Z.
Proof.
  induction l as [|a l IH]; [easy|]. intro H. rewrite !count_cons. pose proof (H a (or_introl eq_refl)). specialize (IH (fun b B => H b (or_intror B))).
  destruct (one a), (other a); cbn [Z.b2z]; lia.
Qed.

Section Models.
  Context {s : Settings} {f : Context -> Q} {game : list Round} (kind : is_of_paper s) (short : (Z.of_nat (length game) <= T s)%Z) (quiet : is_baseline s = true -> C game = 0%Z).
  Tactic Notation "by_kind" ident(name) ident(fair) := generalize quiet; unfold near_tie_loss, regret_bound, view_of, Settings_is_pricing;
    rewrite !(proj2 name); match goal with |- context [Learner_traits ?row] =>
      let traits := eval vm_compute in (Learner_traits row) in change (Learner_traits row) with traits end;
    cbn [Traits_is_baseline Traits_is_pricing]; cbv zeta; intros ? fair.

  Lemma exact_model : is_calm (view_of s) s f game -> total (loss s f) (play (view_of s) s f game) <= regret_bound s (C game).
  Proof.
    change (total _ _) with (model_regret s f game). destruct kind as [checks|[name|[name|name]]].
    - rewrite (proj2 (@absolute_bound_is s game checks)). intro fair. now apply (within_bound fair).
    - by_kind name fair. now apply pricing_within_bound.
    - by_kind name fair. apply unchecked_within_bound; auto.
    - by_kind name fair. apply unchecked_seller_within_bound; auto.
  Qed.

  Lemma bent_model bend (rules := bending bend (view_of s)) : is_calm rules s f game ->
    total (loss s f) (play rules s f game) <= regret_bound s (C game) + near_tie_loss s (C game).
  Proof.
    assert (thirds : forall A (g : A -> Q) l b, total (fun a => (2 # 3) * g a) l <= b -> total g l <= b + (divide b 2 + 0%Z * L s)).
    { intros A g l b. enough (total (fun a => (2 # 3) * g a) l == (2 # 3) * total g l) by (rewrite divide_by; push; lra). induction l; sums; lra. }
    subst rules. destruct kind as [[name|name]|[name|[name|name]]]; by_kind name fair.
    - apply thirds, (bent_absolute fair (or_introl name) short).
    - apply thirds, (bent_absolute fair (or_intror name) short).
    - rewrite (bent_seller (proj1 fair) (sells name) short fair), divide_by. lra.
    - apply thirds, (bent_baseline fair (bisects name)); auto.
    - rewrite (bent_unchecked_seller (proj1 fair) (sells_unchecked name) short fair), divide_by; [lra | auto].
  Qed.
End Models.

(* Values that may stand in for those of a run. *)
Definition is_even s run (w : Passed -> Q) := (forall p, In p run -> 0 <= w p <= summit s) /\
  forall p q k, In p run -> In q run -> (0 <= k <= Z.min (level p) (level q))%Z -> index s k (placed p) = index s k (placed q) -> w p - w q <= margin s k.
Definition lies_under (w : Passed -> Q) := count (fun p : Passed => xorb (is_too_high (exact p) (w p)) (Logged_too_high p)).

Section Run.
  Context {s ε run} (accepted : conforms s ε run).
  Let valid := proj1 accepted.

  Lemma has_spellings : exists xs round_of, map round_of xs = run /\ Forall (fun x => are_equal x (placed (round_of x))) xs.
  Proof.
    apply spellings. destruct (valid_is valid) as (_ & _ & _ & D & _). pose proof accepted as (_ & _ & (_ & inside) & _ & yes). clear - D inside yes.
    revert yes. generalize (partition_start (rules_in (view_of s)) s). induction inside as [|p later (long & _) _ IH]; intros state yes; constructor; destruct yes as (quiet & ? & _ & ?); eauto.
    unfold check_paper_raises in quiet. cbv beta iota zeta in quiet. destruct (partition_find _ _) as ((?, ?), ?).
    apply orb_false_elim in quiet as (_ & ((same%negb_false_iff%Z.eqb_eq & _)%orb_false_elim & _)%orb_false_elim). intro E. rewrite E in same. unfold len_of in same. cbn [length] in same. lia.
  Qed.

  Section Spelled.
    Context {xs round_of} (spelled : map round_of xs = run) (alike : Forall (fun x => are_equal x (placed (round_of x))) xs) (w : Passed -> Q).
    Let f x := w (round_of x).
    Let game := game_of f round_of xs.

    Lemma as_checked rules : is_findable rules s ->
      (forall c sc (b : bool), (if b then Rules_choose_max_first (rules_in rules) c sc else Rules_choose (rules_in rules) c sc) = choose rules c sc b) ->
      says_yes (check_paper ε) (check_paper_raises ε) (partition_start (rules_in rules) s) run ->
      (forall x sc, In x xs -> seen rules (round_at f x (round_of x)) sc = bent_within sc (bend_of (round_of x))) ->
      Forall (is_as_checked (s := s) ε round_of) (play rules s f game).
    Proof.
      intros sought orders yes sees. pose proof accepted as (_ & _ & (positive & inside) & _). rewrite <- spelled in yes, inside. rewrite Forall_map in inside.
      apply (all_yes ε valid positive sought orders f round_of xs) with (2 := start_stands f); [| exact yes | constructor]. rewrite Forall_forall in *. cbv zeta. auto.
    Qed.
    Lemma usual_orders c sc (b : bool) (rules := rules_in (view_of s)) : (if b then Rules_choose_max_first rules c sc else Rules_choose rules c sc) = choose (view_of s) c sc b.
    Proof using. subst rules. revert c. unfold view_of. now destruct (Settings_is_pricing s), (is_baseline s), b. Qed.
    Notation bent_view := (bending (fun r => bend_of (round_of (context r))) (view_of s)).
    Lemma bent_is_as_checked : Forall (is_as_checked (s := s) ε round_of) (play bent_view s f game).
    Proof.
      apply as_checked; [split | apply usual_orders | apply accepted | easy]; [apply (paper_is_plain s)|]. intros r c sc m q b floor.
      change (seen bent_view r sc) with (bent_within sc (bend_of (round_of (context r)))). rewrite <- (unbent _ _ (paper_is_plain s) r (bent_within _ _)).
      apply (paper_is_plain s). unfold bent_within, bent. destruct (at_most _ _); [destruct (equal _ _)|]; exact floor.
    Qed.
    Lemma rounds_are rules : map (fun P : Played rules => round_of (context P)) (play rules s f game) = rev run.
    Proof using spelled. rewrite <- (map_map round (fun r => round_of (context r))), rounds_played, map_rev, <- spelled. unfold game, game_of. now rewrite map_map. Qed.

    Lemma through_a_model rules most : Forall (is_as_checked (s := s) ε round_of) (play rules s f game) -> is_even s run w ->
      (is_calm rules s f game -> total (loss s f) (play rules s f game) <= most) -> total (fun p => loss_of s (exact p) (w p)) run <= most.
    Proof using accepted spelled.
      intros checked (range & even) bounded. rewrite Forall_forall in checked. rewrite <- total_rev, <- (rounds_are rules), total_map, <- bounded.
      { apply total_le. intros P (_ & _ & _ & <- & _)%checked. apply Qle_refl. }
      split; [easy|]. destruct (images_exist valid run (fun p => placed p) w (fun k p => k <=? level p)%Z range) as (image & ? & has); [lia | intros; apply even; easy || lia |].
      exists image. split; [easy|]. apply Forall_forall. intros P played. destruct (checked P played) as (? & E & -> & _ & []).
      split; [apply (proj1 (Forall_forall _ _) (honest_if_no_lies game)), (was_asked _ _ _ _ played)|]. split; [easy|].
      apply has; [lia | | lia | now apply equals_are_alike]. rewrite in_rev, <- (rounds_are rules). now apply (in_map (fun P : Played rules => round_of (context P))).
    Qed.

    Lemma exact_guesses (c := lies_under w run) : is_even s run w -> (is_baseline s = true -> c = 0%Z) ->
      total (fun p => loss_of s (exact p) (w p)) run <= regret_bound s c + if is_bent run then near_tie_loss s c else 0.
    Proof.
      replace c with (C game) by (unfold c, lies_under, C, game, game_of; now rewrite <- spelled, !count_map). intros even quiet.
      assert (short : (Z.of_nat (length game) <= T s)%Z) by (unfold game, game_of; rewrite length_map, <- (length_map round_of), spelled; apply accepted).
      destruct (is_bent run) eqn:straight; [apply (through_a_model _ _ bent_is_as_checked even), bent_model; easy || apply accepted|].
      rewrite Qplus_0_r. apply (through_a_model (view_of s)); [|easy | apply exact_model; easy || apply accepted].
      apply as_checked; [apply paper_is_plain | apply usual_orders | apply accepted|]. intros x sc X. rewrite (unbent _ _ (paper_is_plain s)).
      unfold bent_within, bent. destruct (equal _ _) eqn:zero; [now destruct (at_most _ _)|]. apply not_true_iff_false in straight. elim straight.
      apply existsb_exists. exists (round_of x). rewrite zero, <- spelled. auto using in_map.
    Qed.
  End Spelled.

  Lemma all_fit p : In p run -> fits s ε p.
  Proof.
    destruct has_spellings as (xs & g & spelled & alike). pose proof (bent_is_as_checked spelled alike value) as H. rewrite Forall_forall in H.
    rewrite in_rev, <- (rounds_are spelled value (bending (fun r => bend_of (g (context r))) (view_of s))). intros (P & <- & ?%H)%in_map_iff. apply H0.
  Qed.

  (* The values v may have stand-ins within εL. A round slips if the two guesses are not on the same side of theirs. *)
  Lemma through_stand_ins (v w : Passed -> Q) slips (lies := count (fun p : Passed => xorb (Logged_too_high p) (is_too_high (made p) (v p))) run) :
    is_even s run w -> (forall p, In p run -> 0 <= v p <= L s /\ - (ε * L s) <= v p - w p <= ε * L s) ->
    (count (fun p : Passed => xorb (is_too_high (made p) (v p)) (is_too_high (exact p) (w p))) run <= slips)%Z ->
    is_bounded_by (Qle (total (fun p : Passed => loss_of s (made p) (v p)) run)) s ε run lies slips.
  Proof.
    set (slipped := fun p : Passed => xorb _ (is_too_high (exact p) _)). intros even near few quiet.
    assert (counted : (0 <= lies_under w run <= lies + slips)%Z).
    { split; [apply count_range|]. transitivity (lies + count slipped run)%Z; [|lia]. eapply Z.le_trans; [|apply count_or]. apply count_le. intros p _. unfold slipped. destruct (is_too_high (made p) _), (is_too_high (exact p) _), (Logged_too_high p); trivial. }
    destruct has_spellings as (xs & g & spelled & alike). pose proof (exact_guesses spelled alike w even ltac:(intros ?%quiet; lia)) as bounded. cbv zeta in bounded.
    destruct (valid_is valid) as (_ & ? & _). pose proof accepted as (_ & _ & (? & _) & short%as_Q & _). assert (0 <= ε * L s) by nra.
    rewrite (total_le _ (fun p => loss_of s (exact p) (w p) + when (slipped p) (L s) + 2 * (ε * L s))).
    - rewrite !total_plus, total_when, total_const, bounded. pose proof (bound_grows valid _ _ counted). apply as_Q in few. unfold conforming_bound, near_tie_loss, len_of in *. cbv zeta.
      pose proof (as_Q (proj2 counted)). destruct (is_bent run); [rewrite !divide_by; destruct (Settings_is_pricing s)|]; push; nra.
    - intros p P. destruct (all_fit p P) as [_ _ ? _ _ _], (near p P), (proj1 even p P). unfold slipped, loss_of, is_too_high.
      destruct (Settings_is_pricing s); unfold pricing_loss, absolute_loss; destruct (below (v p) _) eqn:?, (below (w p) _) eqn:?; cbn [xorb when]; digest; lra.
  Qed.

  (* With 2εL to spare, each value can move away from the guess by εL. Then no round slips. *)
  Lemma with_room_to_spare (v : Passed -> Q) : (forall p, In p run -> 0 <= v p <= L s) ->
    (forall p q k, In p run -> In q run -> (0 <= k <= Z.min (level p) (level q))%Z -> index s k (placed p) = index s k (placed q) -> v p - v q <= margin s k - 2 * ε * L s) ->
    is_bounded_by (Qle (total (fun p : Passed => loss_of s (made p) (v p)) run)) s ε run (count (fun p : Passed => xorb (Logged_too_high p) (is_too_high (made p) (v p))) run) 0.
  Proof.
    intros range even. pose proof (summit_ge valid). assert (0 <= ε * L s) by (pose proof accepted as (_ & _ & (? & _) & _); nra).
    set (w := fun p : Passed => if is_too_high (made p) (v p) then larger 0 (v p - ε * L s) else smaller (summit s) (v p + ε * L s)).
    assert (moved : forall p, In p run -> 0 <= w p <= summit s /\ - (ε * L s) <= v p - w p <= ε * L s /\ is_too_high (exact p) (w p) = is_too_high (made p) (v p)).
    { intros p P. destruct (all_fit p P) as [_ _ ? ? ? _], (range p P). unfold w, is_too_high, larger, smaller. destruct (below (v p) _) eqn:?; digest; conclude. }
    apply (through_stand_ins v w).
    - split; [apply moved|]. intros p q k P Q K E. specialize (even p q k P Q K E). apply moved in P, Q. lra.
    - intros p P. split; [auto | now apply moved].
    - rewrite (count_le _ (fun _ => false)); [clear; now induction run|]. intros p (_ & _ & ->)%moved. now rewrite xorb_nilpotent.
  Qed.
End Run.

Theorem conforming_play_holds : conforming_play.
Proof.
  intros s ε run holds accepted. pose proof (summit_ge (proj1 accepted)). assert (0 <= ε * L s) by (pose proof accepted as (_ & _ & (? & _) & _); nra). split; [|split].
  - intro even. assert (range : forall p, In p run -> 0 <= value p <= L s) by (intros p P; apply (even p p 0%Z P P)).
    apply (through_stand_ins accepted value value); [split | | apply Z.le_refl]; try (intros p ?%range; lra).
    intros p q k P Q K E%same_cell_iff. pose proof (proj2 (even p q k P Q) K E). lra.
  - intro even. apply (with_room_to_spare accepted); [intros p P; apply (even p p 0%Z P P)|]. intros p q k P Q K E%same_cell_iff. now apply even.
  - intro zero. assert (ε * L s == 0) by nra. split; [|intro c; unfold conforming_bound; replace (is_bent run) with false; [rewrite Z.add_0_r, zero; push; lra|]].
    + apply Z.le_antisymm; [|apply count_range]. unfold slips_of. rewrite (count_le _ (fun _ => false)); [clear; now induction run|].
      intros p [_ _ ? _ _ _]%(all_fit accepted). unfold is_too_high. destruct (below _ (made p)) eqn:?, (below _ (exact p)) eqn:?; try easy; digest; lra.
    + symmetry. apply never_exists. intros p [_ _ _ _ _ ?]%(all_fit accepted). apply negb_false_iff, equal_true. lra.
Qed.
