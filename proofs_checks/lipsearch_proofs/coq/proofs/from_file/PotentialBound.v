(* The general theorem. Cells above some depth H are paid for once each, and those below it in every round. *)
Require Export FromFile Refinement Rates.

Lemma file_is_plain {Content} (file : File Content) s : Settings_is_pricing s = false -> is_plain (file_view file) s.
Proof.
  intro P. repeat split. rewrite P. intros r c sc m q b floor. cbn in *. unfold learn_in. rewrite floor.
  now destruct (File_learn _ _ _ _ _ _).
Qed.

Lemma as_image image sc : is_image image sc = true -> is_image_in (Build_Range 0 (top_of sc)) (Scale_margin sc) image.
Proof. unfold is_image, is_image_in, Range_length. cbn [Range_low Range_high]. intro. digest. lra. Qed.

Section Potential.
  Context {Content} {file : File Content} {s paid potential} (pays_all : is_potential file (d s) paid potential).
  Context (valid : is_valid s = true) (not_pricing : Settings_is_pricing s = false) {paper : OfPaper s}.
  Variables (f : Context -> Q) (allowed : Round -> Prop).
  Notation view := (file_view file).
  Notation N := (inject_Z (2 ^ d s)).

  Definition worth_of (l : Live view) := potential (cell l) (Scale_at_floor (scale_at s (depth l))) (margin s (depth l)) (summit s).
  Definition occurs l I := worth_of l I <> None.
  Definition income (p : Played view) :=
    when (is_lie p) (per_lie paid * summit s) + when (Scale_at_floor (scale s p)) (per_restart paid * margin s (depth p)).

  Lemma many_children : 1 <= N.
  Proof using valid. apply (@as_Q 1), two_to. destruct (valid_is valid). lia. Qed.

  Lemma root_is_paid I : is_image I (scale_at s 0) = true -> begins_well file (whole (scale_at s 0)) = true /\
    is_covered_by ((per_root paid + per_cell paid) * margin s 0) (worth_of (root s) I).
  Proof using pays_all valid not_pricing paper.
    intros image%as_image. unfold worth_of, root, whole. rewrite (top_is valid) in *.
    apply pays_all; [now apply (margin_is valid 0) | now apply root_margin | easy].
  Qed.

  Lemma round_is_paid p I w : is_sound_round s f allowed occurs p I -> worth_of p I = Some w ->
    plays_well file (cell p) (scale s p) (signal s f p) = true /\ exists funds, (0 <= funds /\ funds == w - loss s f p + income p) /\
    forall next, is_next_image s f p I next ->
      is_covered_by (if outcome s f p then funds else funds / N + per_cell paid * margin s (depth p + 1)) (worth_of (after s f p) next).
  Proof using pays_all valid not_pricing paper.
    intros [D _ image%as_image V _] W. unfold scale in image. rewrite (top_is valid) in image.
    destruct (proj2 (proj2 pays_all) (cell p) (scale s p) (summit s) I w (f (context p)) (is_lie p)) as (well & positive & covered); auto.
    - now apply ceiling_is.
    - pose proof (root_margin valid not_pricing). pose proof (margin_shrinks valid 0 (depth p) ltac:(lia)).
      destruct (margin_is valid _ D). unfold scale. lra.
    - unfold is_value in V. digest. lra.
    - split; [exact well|]. eexists. split; [split; [exact positive|]|].
      + unfold loss, loss_of, income, when, guess, scale. rewrite not_pricing. cbn [file_view choose seen file_rules Rules_choose snd]. lra.
      + unfold is_next_image, after, worth_of. cbn [depth cell]. change (learn_in _ _ _ _ _) with (outcome s f p) in covered.
        destruct (outcome s f p); [now intros next ->|]. intros next (part%as_image & inside).
        apply covered; [now apply margin_next|]. unfold is_within, is_image_in in *. digest. lra.
  Qed.

  Lemma occurs_is_inductive : is_inductive s f allowed occurs.
  Proof using pays_all valid not_pricing paper.
    split.
    - intros I (_ & covered)%root_is_paid E. now rewrite E in covered.
    - intros p I next S is_next E. destruct (worth_of p I) eqn:W; [|now apply (invariant S)].
      destruct (round_is_paid p I _ S W) as (_ & ? & _ & covered). specialize (covered _ is_next). now rewrite E in covered.
  Qed.

  Variable H : Z.
  Definition cell_charge sc := per_cell paid * Scale_margin sc.
  Definition late_charge k := when (H <=? k)%Z (per_cell paid * margin s k).
  (* What a new cell of depth k brings, its descendants above H included. *)
  Definition dowry k := charges s cell_charge k H / cells_of s k.
  Definition holding l I :=
    larger 0 (match worth_of l I with Some w => w | None => 0 end - late_charge (depth l)) + N * dowry (depth l + 1).

  Lemma charge_nonneg k : (0 <= k)%Z -> 0 <= late_charge k <= per_cell paid * margin s k.
  Proof using pays_all valid. intros (_ & ?)%(margin_is valid). destruct (proj1 pays_all). unfold late_charge. destruct (H <=? k)%Z; cbn [when]; nra. Qed.
  Lemma has_cells k : (0 <= k)%Z -> 1 <= cells_of s k.
  Proof using valid. intro. now apply (@as_Q 1), cells_at_is. Qed.
  Lemma dowry_nonneg k : (0 <= k)%Z -> 0 <= dowry k.
  Proof using pays_all valid.
    intros D. pose proof (has_cells k D). apply Qle_shift_div_l; [lra|]. rewrite Qmult_0_l. apply total_nonneg. intros h ?%in_range.
    pose proof (has_cells h ltac:(lia)). pose proof (charge_nonneg h ltac:(lia)). unfold cell_charge. apply Qmult_le_0_compat; lra.
  Qed.
  Lemma dowry_is k : (0 <= k)%Z -> dowry k == per_cell paid * margin s k - late_charge k + N * dowry (k + 1).
  Proof using valid.
    intro D. pose proof (has_cells k D). pose proof many_children. unfold dowry, late_charge, charges, cell_charge.
    rewrite (proj2 (cells_at_is valid k D)), inject_Z_mult.
    destruct (Z.leb_spec H k); [rewrite !range_empty by lia | rewrite (range_first k) by easy]; sums; cbn [when]; field; lra.
  Qed.

  Lemma new_cell l I share : (0 <= depth l)%Z -> 0 <= share ->
    is_covered_by (share + per_cell paid * margin s (depth l)) (worth_of l I) -> holding l I <= share + dowry (depth l).
  Proof using pays_all valid.
    intros D ?. unfold holding. destruct (worth_of l I) as [w|]; [cbn [is_covered_by]; intro | easy].
    rewrite (dowry_is _ D). pose proof (charge_nonneg _ D). destruct (larger_is 0 (w - late_charge (depth l))) as (_ & _ & [-> | ->]); lra.
  Qed.

  Lemma holding_pays : pays s f allowed occurs (2 ^ d s) holding (per_root paid * margin s 0 + dowry 0)
    (fun p => loss s f p - income p - late_charge (depth p)).
  Proof using pays_all valid not_pricing paper.
    assert (0 <= per_root paid * margin s 0) by (destruct (proj1 pays_all) as (_ & _ & ? & _), (margin_is valid 0); [lia | nra]).
    pose proof many_children. split; [pose proof (dowry_nonneg 0 ltac:(lia)); lra|]. split.
    - intros I (_ & covered)%root_is_paid _. apply (new_cell (root s)); try easy.
      destruct (worth_of _ _); [cbn [is_covered_by root depth] in *; lra | easy].
    - intros p I S. pose proof (deep S) as D. unfold holding at 2. destruct (worth_of p I) as [w|] eqn:W; [|now destruct (invariant S)].
      destruct (round_is_paid p I w S W) as (_ & funds & (? & ?) & covered), (larger_is 0 (w - late_charge (depth p))) as (_ & ? & _).
      pose proof (dowry_nonneg (depth p + 1) ltac:(lia)). pose proof (charge_nonneg _ D).
      remember (after s f p) as l eqn:E. apply (f_equal depth) in E. cbn [after depth] in E. destruct (outcome s f p).
      + exists (funds + N * dowry (depth p + 1)). split; [nra|]. split; [|lra]. intros next C%covered _. unfold holding. rewrite E.
        destruct (worth_of l next) as [v|]; [cbn [is_covered_by] in C | easy]. destruct (larger_is 0 (v - late_charge (depth p))) as (_ & _ & [-> | ->]); lra.
      + assert (N * (funds / N) == funds) by (field; lra). assert (0 <= funds / N) by nra.
        exists (funds / N + dowry (depth p + 1)). split; [lra|]. split; [|lra]. intros next C%covered _. rewrite <- E in *. apply new_cell; auto. lia.
  Qed.
End Potential.

Section Game.
  Context {Content} {file : File Content} {s paid potential} (pays_all : is_potential file (d s) paid potential).
  Context {f game} (legal : is_legal s f game) (not_pricing : Settings_is_pricing s = false) {paper : OfPaper s}.
  Notation rounds := (play (file_view file) s f game).
  Let valid := proj1 (proj1 legal).
  Let inductive := occurs_is_inductive pays_all valid not_pricing f (honest_if (C game = 0%Z)).
  Definition round_charge sc := per_cell paid * (1 # 4) * Scale_narrow sc.

  Lemma all_play_well p : In p rounds -> plays_well file (cell p) (scale s p) (signal s f p) = true.
  Proof using All.
    intros (I & S)%(in_every_round (calm (proj1 legal)) inductive). pose proof (invariant S) as W. unfold occurs in W.
    destruct (worth_of _ _) eqn:E in W; [|easy]. now apply (round_is_paid pays_all valid not_pricing _ _ _ _ _ S E).
  Qed.

  Lemma roots_span_L : cells_of s 0 * margin s 0 == L s.
  Proof using legal not_pricing paper.
    rewrite (depth_charge valid Scale_margin 1), cuts_root by (easy || (intro; lra)). destruct (absolute_partition not_pricing) as (_ & _ & <-).
    unfold absolute_roots. destruct (valid_is valid) as (_ & _ & _ & ? & _), (Z.eqb_spec (d s) 1) as [->|]; rewrite ?Z.pow_1_l by lia; cbn; ring.
  Qed.

  Lemma all_losses : total (loss s f) rounds <= loss_by_depth (partition_of s) s (@cell_charge paid) round_charge
    + C game * (per_lie paid * summit s) + (per_root paid + per_restart paid) * L s.
  Proof using All.
    destruct (loss_by_depth_is s (@cell_charge paid) round_charge) as (_ & H & (? & _) & ->), (proj1 pays_all) as (? & _ & _ & ?), (finest_is valid).
    pose proof (in_all_cells (calm (proj1 legal)) inductive (holding_pays pays_all valid not_pricing f _ H)) as net.
    set (fee := per_restart paid * (1 # 4) * @finest s + round_charge (scale_at s H)).
    destruct (margin_is valid H) as (_ & ?), (narrow_is not_pricing H) as (? & _); [easy|].
    assert (0 <= round_charge (scale_at s H)) by (unfold round_charge; nra). assert (0 <= fee) by (unfold fee; nra).
    assert (fees : total (fun p => @income _ file s paid p + @late_charge s paid H (depth p)) rounds
                   <= total (fun p : Played _ => when (is_lie p) (per_lie paid * summit s) + fee) rounds).
    { apply total_le. intros p _. unfold income, late_charge, scale, fee. rewrite <- Qplus_assoc. apply Qplus_le_r, Qplus_le_compat.
      - destruct (absolute_scale_is not_pricing (depth p)) as (_ & -> & _). destruct (_ && _) eqn:?; digest; cbn [when]; nra.
      - destruct (Z.leb_spec H (depth p)); [|easy]. pose proof (margin_shrinks valid H (depth p) ltac:(lia)). unfold round_charge, when. nra. }
    rewrite !total_plus, total_when, total_const, lies_played, play_length in fees. rewrite !total_minus, <- cuts_root in net.
    change (cuts s 0 ^ d s)%Z with (cells_of s 0) in net. pose proof (has_cells valid 0 ltac:(lia)).
    setoid_replace (cells_of s 0 * (per_root paid * margin s 0 + @dowry s paid H 0))
      with (per_root paid * L s + charges s (@cell_charge paid) 0 H) in net by (rewrite <- roots_span_L; unfold dowry; field; lra).
    pose proof (as_Q (proj2 legal)). assert (Z.of_nat (length game) * fee <= T s * fee) by nra.
    assert (T s * fee == per_restart paid * L s + T s * round_charge (scale_at s H)) by (unfold fee; nra). lra.
  Qed.
End Game.

Lemma file_regret_is {Content} (file : File Content) {s f game} : is_fair s f game -> Settings_is_pricing s = false -> Settings_floor s = true ->
  file_regret file s f game == total (loss s f) (play (file_view file) s f (map usual game)).
Proof.
  intros (valid & _ & inside) P floor. pose proof (file_is_plain file s P) as plain.
  assert (bounded : @is_bounded s = true) by (unfold is_bounded; now rewrite P).
  pose proof (guesses_are f valid plain plain (Settings_learner s) (Settings_traits s) game _ [] (start_stands f) inside (or_introl bounded)) as E.
  cbn [app play fold_left map rev] in E. apply (f_equal (total (fun '(q, v) => absolute_loss q v))) in E. rewrite total_map in E.
  lazymatch type of E with ?model = _ => transitivity model end; [now rewrite E|]. unfold loss, loss_of. now rewrite total_rev, total_map, P.
Qed.

Theorem potential_bound_holds : potential_bound.
Proof.
  intros Content file dimension paid potential A B c pays_all enough_ s f game u legal ((folder & P%negb_true_iff)%andb_prop & floor)%andb_prop <- rate.
  assert (paper : OfPaper s) by (unfold OfPaper, is_a_staircase; apply String.eqb_eq in folder; now rewrite folder).
  pose proof legal as ((valid & lipschitz & inside) & short). pose proof (file_is_plain file s P) as plain.
  destruct (valid_is valid) as (_ & ? & _ & ? & _), (proj1 pays_all) as (? & ? & _). split; [|split].
  - apply (root_is_paid pays_all valid P (Build_Range 0 0)). unfold is_image, Range_length. rewrite (top_is valid). cbn [Range_low Range_high].
    pose proof (summit_ge valid). destruct (margin_is valid 0); [easy | conclude].
  - unfold watch. destruct (watched_is f valid plain plain game inside) as (? & -> & _); [left; unfold is_bounded; now rewrite P|].
    apply Forall_forall, (all_play_well pays_all legal P).
  - assert (legal' : is_legal s f (map usual game)) by (split; [split; [|split; [|apply Forall_map]] | rewrite length_map]; easy).
    rewrite (file_regret_is file (proj1 legal) P floor), (all_losses pays_all legal' P). unfold C at 1. rewrite count_map. change (count _ game) with (C game).
    assert (lies : 0 <= C game) by apply (@as_Q 0), count_range. unfold summit, is_algorithm_4. rewrite P, paper.
    assert (quarter : 0 <= per_cell paid * (1 # 4)) by lra. assert (0 <= C game * L s) by nra.
    destruct (Z.eqb_spec (d s) 1) as [D|]; cbn [negb orb andb].
    + rewrite (rate_on_a_line valid P _ _ (per_cell paid) _ ltac:(easy) quarter) by (easy || reflexivity).
      assert (0 <= log2 (T s)) by apply (@as_Q 0), Z.log2_nonneg. assert (0 <= L s * log2 (T s)) by nra. nra.
    + rewrite (rate_in_a_cube valid P _ _ (per_cell paid) _ ltac:(easy) quarter) with (u := u) by (easy || reflexivity || lia).
      assert (0 <= L s * u) by (destruct rate; nra). nra.
Qed.
