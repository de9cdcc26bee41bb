(* All levels together: the learner's excess loss over a number, and over a function. *)
Require Export ChainingRefinement.

Lemma root_cost_is y t : root_cost y t == 16 * ((y - 0.125) * (y - 0.125)) * root_above t.
Proof. unfold root_cost, root_above. cbv zeta. rewrite !divide_by. lra. Qed.

Lemma reach_is K h : (0 <= h)%Z -> 0 <= K -> 0 <= reach K h <= 1 /\ reach K h * 2 * (2 ^ h)%Z <= K /\
  (reach K h == 1 \/ reach K h == K * (0.5 * / (2 ^ h)%Z)).
Proof.
  intros H%two_to%as_Q ?. unfold reach. set (p := (2 ^ h)%Z) in *. clearbody p. change (divide 1 1) with 1.
  set (z := divide K _). assert (E : z == K * (0.5 * / p)) by (unfold z; rewrite divide_is; push; field; lra).
  push. assert (z * 2 * p == K) by (rewrite E; field; lra). rewrite <- E. clear E.
  destruct (smaller_is 1 z) as (? & ? & [E|E]); rewrite E in *; repeat split; auto with qarith; nra.
Qed.
Lemma reach_halves K h : (0 <= h)%Z -> 0 <= K -> reach K h <= 2 * reach K (h + 1).
Proof.
  intros H ?. destruct (reach_is K h) as (? & ? & _), (reach_is K (h + 1)) as (_ & _ & [E|E]); try (lia || lra).
  rewrite E, two_to_next by easy. apply two_to, as_Q in H. set (p := (2 ^ h)%Z) in *. clearbody p. push.
  setoid_replace (2 * (K * (0.5 * / (2 * p)))) with (K / (2 * p)) by (field; lra). apply Qle_shift_div_l; lra.
Qed.

Lemma chain_depth_nonneg n t : (1 <= n -> 0 <= chain_depth n t)%Z.
Proof. intros ?%(cube_depth_nonneg n t). pose proof (axis_depth_pos t). unfold chain_depth. destruct (n =? 1)%Z; lia. Qed.
Lemma chain_depth_grows n t t' : (1 <= n -> 0 <= t <= t' -> chain_depth n t <= chain_depth n t')%Z.
Proof. unfold chain_depth. destruct (n =? 1)%Z; auto using axis_depth_grows, cube_depth_grows. Qed.
Lemma joins_later n t h : (1 <= n -> 0 <= t -> 1 <= h -> chain_depth n t < h <-> t < joins_after n h)%Z.
Proof.
  intros N H depth. pose proof (axis_depth_pos t). unfold chain_depth, joins_after, cube_depth. rewrite !Z.mul_1_l.
  destruct (n =? 1)%Z.
  - destruct (Z.eq_dec h 1) as [->|]; [change (2 ^ (2 * 1) / 16)%Z with 0%Z; lia|].
    change 16%Z with (2 ^ 4)%Z. rewrite <- Z.pow_sub_r, <- bit_length_le by lia. unfold axis_depth. whole.
  - rewrite <- bit_length_le by nia. Z.div_mod_to_equations. nia.
Qed.

(* Until a level joins the chain, the learner misses that level's part of f. *)
Lemma reach_so_far n K t deepest : (1 <= n)%Z -> (0 <= t)%Z -> 0 <= K -> (chain_depth n t <= deepest)%Z ->
  reach K (chain_depth n t) <= reach K deepest + total (fun h => when (t <? joins_after n h)%Z (reach K h)) (depths deepest).
Proof.
  intros N H slope. pose proof (chain_depth_nonneg n t N). revert deepest. apply Zlt_lower_bound_ind. intros h IH ?.
  destruct (Z.eq_dec (chain_depth n t) h) as [->|].
  - enough (0 <= total (fun h => when (t <? joins_after n h)%Z (reach K h)) (depths h)) by lra.
    apply total_nonneg. intros j ?%in_depths. destruct (t <? _)%Z; [apply reach_is; [lia | easy] | easy].
  - specialize (IH (h - 1)%Z ltac:(lia)). pose proof (reach_halves K (h - 1) ltac:(lia) slope).
    replace h with (h - 1 + 1)%Z by lia. rewrite total_depths_next by lia.
    rewrite (proj2 (Z.ltb_lt _ _)) by (apply joins_later; lia). cbn [when]. lra.
Qed.

(* The centre of the cube of depth h with this index. *)
Definition centre (h : Z) (i : list Z) : Context := map (fun j : Z => (j + 0.5) * / (2 ^ h)%Z) i.
Definition centre_near (h : Z) (x : Context) : Context := centre h (map (place (2 ^ h)) x).

Lemma within_sym r x y : within r x y -> within r y x.
Proof. induction 1; constructor; [lra | easy]. Qed.
Lemma parent_index h x : (1 <= h)%Z -> map (fun i => i / 2)%Z (map (place (2 ^ h)) x) = map (place (2 ^ (h - 1))) x.
Proof.
  intro. rewrite map_map. apply map_ext. intro a. rewrite <- (place_parent (2 ^ (h - 1))), <- two_to_next by lia.
  now rewrite Z.sub_add.
Qed.
Lemma centre_is_near s h x : (0 <= h)%Z -> in_cube s x ->
  in_cube s (centre_near h x) /\ within (0.5 * / (2 ^ h)%Z) (centre_near h x) x.
Proof.
  intros M%two_to (long & unit). unfold centre_near, centre, in_cube. rewrite !length_map, and_assoc. split; [easy|]. clear long.
  set (m := (2 ^ h)%Z) in *. clearbody m. destruct (inverse m); [apply as_Q in M; push; lra|].
  induction unit as [|a x A _ (? & ?)]; [repeat constructor|]. destruct (place_range m a M A) as (? & ?).
  know (0 <= place m a)%Z by lia. know (place m a + 1 <= m)%Z by lia. push.
  assert (a * m * / m == a) by (rewrite <- Qmult_assoc; nra).
  split; constructor; try assumption; split; nra.
Qed.
Lemma centres_are_near h x : (1 <= h)%Z -> within (0.5 * / (2 ^ h)%Z) (centre_near h x) (centre_near (h - 1) x).
Proof.
  intro H. unfold centre_near, centre. rewrite <- (parent_index h x H).
  replace (2 ^ h)%Z with (2 * 2 ^ (h - 1))%Z by (now rewrite <- two_to_next, Z.sub_add by lia).
  know (1 <= 2 ^ (h - 1))%Z by (apply two_to; lia). set (m := (2 ^ (h - 1))%Z) in *. clearbody m.
  induction (map (place _) x) as [|i]; constructor; [|easy].
  know (2 * (i / 2) <= i)%Z by whole. know (i <= 2 * (i / 2) + 1)%Z by whole. push.
  rewrite Qinv_mult_distr. change (/ 2) with (1 # 2). destruct (inverse m) as (? & _); [lra|]. split; nra.
Qed.

Section Excess.
  Context {s : Settings} {rows : list Row} (table : is_table s rows).
  Notation history := (turns s rows).
  Notation t := (Z.of_nat (length rows)).
  Notation γ := (steepest (odds s)).

  Let ceiling : 0 < L s := proj1 table.
  Let dimension : (1 <= d s)%Z := proj1 (proj2 table).
  Let proper : are_odds (odds s) := odds_are_proper _ (proj1 (proj2 (proj2 table))).
  Let played := turns_are_history s rows (proj2 (proj2 (proj2 table))).

  Lemma in_turns (p : Turn) : In p history -> in_cube s (Row_context p) /\ (0 <= Turn_rounds p < t)%Z.
  Proof. destruct played as (H & <- & _). apply in_history, H. Qed.

  Lemma one_round (p : Turn) y Y : (0 <= Turn_rounds p)%Z -> Y == L s * y -> 0 <= Y <= L s ->
    0 <= guess_of s p <= L s /\
    quantile_loss (odds s) (guess_of s p) (Row_value p) - quantile_loss (odds s) Y (Row_value p)
      <= L s * (pull s p * (read s p / ticks_of p - y) + when (Row_is_lie p) 2).
  Proof.
    intros ((N & _) & _)%ticks_are_fine E ?. assert (unit : 0 <= y <= 1) by nra.
    destruct (clipped proper (read s p) (ticks_of p) (signal_of s p) y N unit) as (? & clip).
    set (q := Z.min _ _ / ticks_of p) in *. fold (is_counted s p) (pull s p) in clip.
    assert (G : guess_of s p == L s * q) by (unfold guess_of, chaining_guess_at, chaining_clipped; now rewrite divide_is).
    split; [clear clip; nra|]. eapply Qle_trans; [apply (loss_is_convex proper)|].
    pose proof (lie_costs_two proper (is_too_high (guess_of s p) (Row_value p)) (Row_is_lie p) (q - y) ltac:(lra)) as lie.
    fold (signal_of s p) in lie. set (g := gradient (odds s) (is_too_high _ _)) in *. rewrite G, E.
    apply (scaled (L s)) in clip, lie; lra.
  Qed.

  Lemma read_is (p : Turn) : (0 <= Turn_rounds p)%Z -> read s p / ticks_of p ==
    0.125 + total (fun level => offset_at s p (site_at level p) * / ticks_of p) (levels s (Turn_rounds p)).
  Proof using.
    intros ((N%as_Q_strict & eighth) & _)%ticks_are_fine. fold (ticks_of p) in N, eighth.
    unfold read, chaining_position_of, path_of, site_at, Qdiv. rewrite inject_Z_plus, Qmult_plus_distr_l. apply Qplus_comp.
    - set (k := (ticks_of p / 8)%Z) in *. rewrite eighth in *. clearbody k. push. field. lra.
    - induction (levels _ _) as [|level l IH]; [apply Qmult_0_l|]. rewrite total_cons, <- IH.
      cbn [map whole_sum fold_right]. rewrite inject_Z_plus. apply Qmult_plus_distr_l.
  Qed.

  Lemma path_cost_is : total (fun level => level_cost (odds s) (divisor_of s level) (size_of s level) t) (levels s t) == path_cost (odds s) (d s) t.
  Proof. rewrite total_levels. cbn [divisor_of size_of]. rewrite total_const, range_length, Z.sub_0_r by lia. reflexivity. Qed.

  Definition aim (u : Level -> list Z -> Q) (rounds : Z) (x : Context) : Q :=
    0.125 + total (fun level => u level (index_in level x)) (levels s rounds).
  Definition learning (U : Level -> Q) (level : Level) : Q :=
    8.5 * divisor_of s level * (U level * U level) * spread (size_of s level) t.

  Lemma level_le (u : Level -> list Z -> Q) U start level : is_level s level -> u Root [] == start - 0.125 -> U Root == 0 ->
    (forall x, level <> Root -> in_cube s x -> - U level <= u level (index_in level x) <= U level) ->
    total (level_excess s level (u level)) history <= level_cost (odds s) (divisor_of s level) (size_of s level) t
      + learning U level + match level with Root => root_cost start t | _ => 0 end.
  Proof.
    intros real root none small. destruct played as (H & long & _). unfold learning.
    pose proof (fun m fixed => level_bound s proper level (u level) real history m fixed dimension H) as B.
    cbv zeta in B. rewrite long in B. assert (level = Root \/ level <> Root) as [->|other] by (destruct level; auto; now right).
    - pose proof (root_above_pos t). pose proof (square_nonneg (start - 0.125)) as square. rewrite none.
      eapply Qle_trans; [apply (B 0 (root_cost start t))|]; cbn [size_of index_in]; try (push; lra).
      + rewrite root_cost_is. apply Qmult_le_0_compat; lra.
      + intros _ cell r _ (_ & _ & W) ? _. rewrite root, root_cost_is. change (inject_Z (divisor_of s Root)) with 32.
        pose proof (scaled _ _ _ square (root_above_le (weight_of cell) t ltac:(cbn [heaviest] in W; lia))). lra.
    - assert (D : 0 < divisor_of s level) by apply (as_Q_strict (divisor_pos s level real)). pose proof (square_nonneg (U level)).
      eapply Qle_trans; [apply (B (8.5 * divisor_of s level * (U level * U level)) 0) | destruct level; [easy | lra..]]; clear B; try nra.
      intros x cell r X (_ & _ & W) ? R. specialize (small x other X). replace (heaviest level) with 256%Z in W by now destruct level.
      pose proof (root_le_tangent r (visits cell) (weight_of cell) R ltac:(lia) ltac:(lia)). pose proof (root_above_pos (weight_of cell)).
      set (z := u level _) in *. assert (P : z * z * root_above (weight_of cell) <= U level * U level * (17 * tangent r (visits cell))).
      { apply product_le; [clear - small; split; nra | lra]. }
      apply (scaled (divisor_of s level)) in P; lra.
  Qed.

  (* Each cell is compared with its own target u, of size at most U, and the targets add up to `aim`. *)
  Lemma excess_le f u U start : (forall x, in_cube s x -> 0 <= f x <= L s) -> u Root [] == start - 0.125 -> U Root == 0 ->
    (forall level x, In level (levels s t) -> level <> Root -> in_cube s x -> - U level <= u level (index_in level x) <= U level) ->
    model_excess s f rows <= L s * (root_cost start t + path_cost (odds s) (d s) t + total (learning U) (levels s t)
      + total (fun p => pull s p * (aim u (Turn_rounds p) (Row_context p) - f (Row_context p) / L s)) history
      + 2 * count Row_is_lie rows).
  Proof.
    intros values root none small. set (missed := fun p => pull s p * _).
    apply Qle_trans with (total (fun p => L s * (total (fun level => level_excess s level (u level) p) (levels s t)
                                                 + missed p + when (Row_is_lie p) 2)) history).
    - apply total_le. intros p (X & R)%in_turns. eapply Qle_trans.
      { apply (one_round p (f (Row_context p) / L s)); [easy | field; lra | auto]. }
      apply scaled; [lra|]. unfold level_excess, missed, aim.
      rewrite total_active, total_scaled, total_minus, read_is by lia. lra.
    - rewrite total_scaled. apply scaled; [lra|]. rewrite !total_plus, total_exchange, (proj2 (proj2 played)).
      repeat apply Qplus_le_l. eapply Qle_trans.
      { apply total_le. intros level H. apply (level_le u U start); auto. now apply in_levels in H. }
      rewrite !total_plus, path_cost_is, (total_levels s (fun level => match level with Root => _ | _ => 0 end)), !total_const. lra.
  Qed.

  Lemma excess_over_number_holds number : 0 <= number <= L s ->
    model_excess s (fun _ => number) rows <= excess_over_number (odds s) (d s) (L s) t (count Row_is_lie rows) number.
  Proof.
    intro. eapply Qle_trans.
    { apply (excess_le _ (fun level _ => match level with Root => divide number (L s) - 0.125 | _ => 0 end) (fun _ => 0) (divide number (L s)));
        try easy. now intros []. }
    apply scaled; [lra|]. rewrite !total_none; [push; lra | |]; intros; [|unfold learning; lra].
    unfold aim. rewrite total_levels, !total_const, divide_is. lra.
  Qed.

  Lemma guesses_are_in_range : Forall (fun p => 0 <= guess_of s p <= L s) history.
  Proof. apply Forall_forall. intros p (_ & ? & _)%in_turns. apply (one_round p 0 0); easy || lra. Qed.

  Context {K : Q} {f : Context -> Q} (sloped : has_slope s K f).
  Let slope : 0 <= K := proj1 sloped.
  Let share x := f x / L s.

  Lemma share_range x : in_cube s x -> 0 <= share x <= 1.
  Proof. intros ?%sloped. split; [apply Qle_shift_div_l | apply Qle_shift_div_r]; lra. Qed.
  Lemma shares_are_near h x y : (0 <= h)%Z -> in_cube s x -> in_cube s y -> within (0.5 * / (2 ^ h)%Z) x y ->
    - reach K h <= share x - share y <= reach K h.
  Proof.
    intros H X Y near. pose proof (share_range x X). pose proof (share_range y Y).
    destruct (reach_is K h H slope) as (_ & _ & [->| ->]); [lra|]. set (r := 0.5 * _) in *.
    pose proof (proj2 (proj2 sloped) x y r X Y near). pose proof (proj2 (proj2 sloped) y x r Y X (within_sym _ _ _ near)).
    assert (E : forall z, L s * share z == f z) by (intro; unfold share; field; lra). pose proof (E x). pose proof (E y).
    split; apply (Qmult_le_l _ _ (L s) ceiling); lra.
  Qed.

  (* g at the depths of the chain, and 0 at the other levels. *)
  Definition on_chain (g : Z -> Q) (level : Level) : Q :=
    match level with Root => 0 | Intervals _ h => when (d s =? 1)%Z (g h) | Cubes h => g h end.
  Lemma total_chain (g : Level -> Q) g' rounds :
    (forall level, is_level s level -> level <> Root -> g level == on_chain g' level) ->
    total g (levels s rounds) == g Root + total g' (depths (chain_depth (d s) rounds)).
  Proof.
    intro same. rewrite (total_eq g (fun level => match level with Root => g Root | _ => on_chain g' level end)).
    2: { intros [| |] (? & _)%in_levels; [easy | now apply same..]. }
    rewrite total_levels. cbn [on_chain]. unfold chain_depth, cube_depth. destruct (Z.eqb_spec (d s) 1) as [->|]; cbn [when].
    - change (range 0 1) with [0%Z]. change (depths 0) with (@nil Z). sums. change (fun h => g' h) with g'. lra.
    - rewrite !total_const. change (fun h => g' h) with g'. lra.
  Qed.

  (* A cell of the chain aims at f at its centre, less f at its parent's. *)
  Let link (i : list Z) (h : Z) := share (centre h i) - share (centre (h - 1) (map (fun j => j / 2)%Z i)).
  Let middle := centre 0 (repeat 0%Z (Z.to_nat (d s))).
  Let target level i := match level with Root => share middle - 0.125 | _ => on_chain (link i) level end.

  Lemma middle_is x : in_cube s x -> middle = centre_near 0 x.
  Proof.
    unfold middle, centre_near. intros (<- & unit). rewrite Nat2Z.id. f_equal. change (2 ^ 0)%Z with 1%Z.
    induction unit as [|a x A]; cbn [map repeat length]; f_equal; auto. destruct (place_range 1 a); easy || lia.
  Qed.
  Lemma target_is level x : is_level s level -> level <> Root -> in_cube s x ->
    target level (index_in level x) = on_chain (fun h => share (centre_near h x) - share (centre_near (h - 1) x)) level.
  Proof.
    intros real ? (long & _). unfold target, link, centre_near. destruct level as [|axis h|h]; [easy| |]; cbn [on_chain index_in is_level] in *.
    - destruct (Z.eqb_spec (d s) 1); [|easy]. replace axis with 0%Z by lia. rewrite <- (parent_index h x) by easy.
      destruct x as [|a [|]]; cbn [length] in long; [lia | reflexivity | lia].
    - now rewrite parent_index.
  Qed.
  Lemma aim_is rounds x : in_cube s x -> aim target rounds x == share (centre_near (chain_depth (d s) rounds) x).
  Proof.
    intro X. unfold aim. erewrite total_chain by (intros; rewrite target_is by easy; reflexivity).
    unfold target. rewrite (middle_is x X). generalize (chain_depth_nonneg _ rounds dimension). generalize (chain_depth (d s) rounds).
    refine (natlike_ind _ _ _); [change (depths 0) with (@nil Z); sums; lra|].
    intros h ? ?. unfold Z.succ. rewrite total_depths_next, Z.add_simpl_r by easy. lra.
  Qed.

  Lemma early_rounds J : (0 <= J)%Z -> count (fun p => Turn_rounds p <? J)%Z history <= J.
  Proof.
    intro. apply as_Q. generalize (proj1 played). generalize history.
    induction 1 as [|earlier row]; [easy|]. unfold take_turn. rewrite count_cons.
    pose proof (count_range (fun p => Turn_rounds p <? J)%Z earlier). cbn [Turn_rounds].
    destruct (Z.ltb_spec (Z.of_nat (length earlier)) J); cbn [Z.b2z]; lia.
  Qed.

  Lemma missed_le (H := chain_depth (d s) t) :
    total (fun p => pull s p * (aim target (Turn_rounds p) (Row_context p) - f (Row_context p) / L s)) history
      <= γ * (reach K H * t + total (fun h => reach K h * joins_after (d s) h) (depths H)).
  Proof.
    assert (G : 0 <= γ) by (pose proof (gradients proper); lra).
    apply Qle_trans with (total (fun p => γ * (reach K H
      + total (fun h => when (Turn_rounds p <? joins_after (d s) h)%Z (reach K h)) (depths H))) history).
    - apply total_le. intros p (X & R)%in_turns. rewrite aim_is by easy. fold (share (Row_context p)).
      eapply Qle_trans; [|apply scaled, reach_so_far; try apply chain_depth_grows; easy || lia].
      pose proof (chain_depth_nonneg _ (Turn_rounds p) dimension) as N. destruct (centre_is_near s _ _ N X) as (inside & near).
      apply shares_are_near in near; try easy.
      assert (P : - γ <= pull s p <= γ) by (unfold pull; destruct (is_counted _ _); [now apply gradient_range | cbn [when]; lra]).
      set (z := share _ - share _) in *. clearbody z. clear - near P. nra.
    - rewrite total_scaled. apply scaled; [easy|]. rewrite total_plus, total_const, total_exchange, (proj1 (proj2 played)).
      apply Qplus_le_compat; [lra|]. apply total_le. intros h ?%in_depths. rewrite total_when, Qmult_comm.
      apply scaled; [apply reach_is; easy || lia|]. apply early_rounds. unfold joins_after. rewrite !Z.mul_1_l.
      destruct (d s =? 1)%Z; [apply Z.div_pos; [|easy]|]; now apply Z.pow_nonneg.
  Qed.

  Lemma learning_is : total (learning (on_chain (reach K))) (levels s t) ==
    total (fun h => link_cost (odds s) (d s) t K h - γ * (reach K h * joins_after (d s) h)) (depths (chain_depth (d s) t)).
  Proof.
    rewrite (total_eq _ (on_chain (fun h => link_cost (odds s) (d s) t K h - γ * (reach K h * joins_after (d s) h)))).
    { erewrite total_chain by reflexivity. apply Qplus_0_l. }
    intros [|axis h|h] (real & active)%in_levels; unfold learning, link_cost, chain_divisor;
      cbn [on_chain divisor_of size_of is_level is_active] in *; cbv zeta; [lra| |];
      unfold cube_depth in active; destruct (Z.eqb_spec (d s) 1) as [line|]; cbn [when]; try lia; try lra;
      rewrite divide_by, ?line, ?(Z.mul_1_l h), (inject_Z_mult (16 + 1)); change (inject_Z (16 + 1)) with 17; lra.
  Qed.

  Lemma excess_over_function_holds :
    model_excess s f rows <= excess_over_function (odds s) (d s) (L s) t (count Row_is_lie rows) K.
  Proof.
    eapply Qle_trans; [apply (excess_le f target (on_chain (reach K)) (share middle)); [apply sloped | easy | easy |]|].
    - intros level x (real & _)%in_levels other X. rewrite target_is by easy.
      assert (near : forall h, (1 <= h)%Z -> - reach K h <= share (centre_near h x) - share (centre_near (h - 1) x) <= reach K h).
      { intros. apply shares_are_near; try apply centres_are_near; try apply centre_is_near; easy || lia. }
      destruct level; cbn [on_chain is_level] in *; [easy | destruct (d s =? 1)%Z; [|easy] |]; now apply near.
    - unfold excess_over_function, excess_over_number, chain_cost. cbv zeta. rewrite <- Qmult_plus_distr_r. apply scaled; [lra|].
      pose proof missed_le as missed. cbv zeta in missed. rewrite learning_is, total_minus, total_scaled.
      change (sum (map ?g (range 1 (?h + 1)))) with (total g (depths h)).
      change (fun h => link_cost (odds s) (d s) t K h) with (link_cost (odds s) (d s) t K).
      enough (root_cost (share middle) t <= root_cost (divide (L s) (L s)) t) by (rewrite inject_Z_mult; change (inject_Z 2) with 2; lra).
      assert (corner : in_cube s (repeat 0 (Z.to_nat (d s)))).
      { split; [rewrite repeat_length; lia|]. now apply Forall_forall; intros a ->%repeat_spec. }
      assert (M : 0 <= share middle <= 1) by (rewrite (middle_is _ corner); now apply share_range, centre_is_near).
      rewrite !root_cost_is, divide_is. setoid_replace (L s / L s) with 1 by (field; lra). pose proof (root_above_pos t).
      apply Qmult_le_compat_r; [clear - M; nra | lra].
  Qed.
End Excess.

Theorem regret_chaining_number_holds : regret_chaining_number.
Proof.
  intros s rows number t c table kind ?. rewrite (excess_is _ table kind). split; [now apply excess_over_number_holds|].
  rewrite <- (rev_involutive (guesses s rows)), (proj2 (chaining_is_the_model table kind)). now apply Forall_rev, Forall_map, guesses_are_in_range.
Qed.
