(* The lower bounds, for any deterministic learner. *)
Require Export Rates.

Lemma duel_last loss learner xs x value liar budget (before := duel loss learner xs value liar budget)
  (q := learner (heard before) x) (lie := (lies before <? budget)%Z && liar (length (heard before)) q)
  (now := duel loss learner (xs ++ [x]) value liar budget) :
  lost now == lost before + loss q value /\ lies now = (lies before + Z.b2z lie)%Z /\
  heard now = (x, xorb (is_too_high q value) lie) :: heard before.
Proof. unfold now, duel. rewrite fold_left_app. repeat split. apply Qred_correct. Qed.
Lemma length_last {A} (xs : list A) x : Z.of_nat (length (xs ++ [x])) = (Z.of_nat (length xs) + 1)%Z.
Proof. rewrite length_app. cbn. lia. Qed.

Lemma masked_round top half q (high := is_too_high q half) : 0 < top -> 2 * half == top ->
  when high half <= pricing_loss q half /\ when (negb high) half <= pricing_loss q top /\
  xorb (is_too_high q top) (needs_masking q top) = high /\ (high = false -> needs_masking q top = false).
Proof.
  subst high. intros. open_goal. destruct (below half q) eqn:?, (below top q) eqn:?; digest; try lra; cbn [xorb]; rewrite ?xorb_true_l, ?negb_true_iff, ?negb_false_iff;
    repeat split; try lra; try easy; destruct (below _ q) eqn:?, (at_most q top) eqn:?; digest; easy || (exfalso; linear).
Qed.

(* h counts the high prices on f = L/2. If the lies cover them, the two games look alike. *)
Lemma masked_games top seller xs budget : 0 < top -> exists h : Z,
  let low := duel pricing_loss seller xs (top / 2) honest 0 in
  let high := duel pricing_loss seller xs top (masking top) budget in
  (0 <= h)%Z /\ h * (top / 2) <= lost low /\ 0 <= lost high /\
  ((h <= budget)%Z -> heard high = heard low /\ (lies high <= h)%Z /\ (Z.of_nat (length xs) - h) * (top / 2) <= lost high).
Proof.
  intro positive. assert (half : 2 * (top / 2) == top) by field. set (v := top / 2) in *. clearbody v. cbv zeta.
  induction xs as [|x xs (h & H & low & ? & alike)] using rev_ind.
  { exists 0%Z. cbn [duel fold_left lost lies heard length Z.of_nat]. push. repeat split; lra || lia. }
  destruct (duel_last pricing_loss seller xs x v honest 0) as (lost_low & _ & ->).
  destruct (duel_last pricing_loss seller xs x top (masking top) budget) as (lost_high & -> & ->).
  set (a := duel _ _ xs v _ _) in *. set (b := duel _ _ xs top _ _) in *. set (q := seller (heard a) x) in *.
  destruct (masked_round top v q positive half) as (dear_low & dear_high & masks & plain).
  destruct (masked_round top v (seller (heard b) x) positive half) as (_ & any & _).
  exists (h + Z.b2z (is_too_high q v))%Z. rewrite lost_low, lost_high, length_last. split; [destruct (is_too_high q v); cbn [Z.b2z]; lia|].
  split; [destruct (is_too_high q v); cbn [Z.b2z when] in *; push; lra|]. split; [destruct (negb _) in any; cbn [when] in any; lra|].
  intro covered. destruct alike as (-> & few & dear); [destruct (is_too_high q v); cbn [Z.b2z] in *; lia|]. fold q. unfold honest, masking.
  rewrite andb_false_r, xorb_false_r. destruct (is_too_high q v); cbn [Z.b2z when negb] in *.
  - replace (lies b <? budget)%Z with true by (symmetry; apply Z.ltb_lt; lia). cbn [andb]. rewrite masks.
    split; [easy|]. split; [destruct (needs_masking q top); cbn [Z.b2z]; lia | push; lra].
  - rewrite plain in * by easy. rewrite andb_false_r, masks. split; [easy|]. split; [cbn [Z.b2z]; lia | push; lra].
Qed.

Theorem lower_bound_unknown_budget_holds : lower_bound_unknown_budget.
Proof.
  intros s xs seller R (positive & <-). destruct (masked_games (L s) seller xs (Qfloor (2 * R / L s)) positive) as (h & _ & low & _ & alike).
  change (h * (L s / 2) <= R) in low. unfold sell. destruct alike as (_ & _ & ?); [|rewrite !over in *; lra].
  rewrite <- (Qfloor_Z h). apply Qfloor_resp_le, Qle_shift_div_l; [easy|]. rewrite over in low. lra.
Qed.

Theorem lower_bound_lie_cost_holds : lower_bound_lie_cost.
Proof.
  intros s xs seller n a b run D N fine A B promise. pose proof (lower_bound_unknown_budget_holds s xs seller run) as high. cbv zeta in high.
  destruct run as (positive & _), (masked_games (L s) seller xs 0 positive) as (h & H%as_Q & low & _).
  pose proof (promise (L s / 2) honest 0%Z ltac:(rewrite over; lra) ltac:(lia)) as calm. fold (sell seller xs (L s / 2) honest 0) in low.
  set (R := sell _ _ (L s / 2) _ _) in *. clearbody R. change (inject_Z 0) with 0 in *. rewrite over in low, high.
  assert (ratio : 2 * R / L s * L s == 2 * R) by (field; lra). set (c := Qfloor _) in *. pose proof (Qfloor_le (2 * R / L s)) as few. fold c in few.
  assert (C0 : (0 <= c)%Z) by (apply (Qfloor_resp_le 0), Qle_shift_div_l; nra).
  pose proof (promise (L s) (masking (L s)) c ltac:(lra) C0). rewrite power_next in fine by easy.
  pose proof (Qpower_0_lt n (d s) N). set (m := n ^ d s) in *. clearbody m c.
  assert (c * L s <= 2 * R) by nra. assert (c <= 2 * a * m) by nra. assert (b * c <= 2 * a * m * b) by nra.
  assert (T s <= 4 * a * m + 2 * b * c) by (apply (Qmult_le_l _ _ (L s)); [easy | lra]).
  enough (n / (4 * a) <= b + 1) by lra. apply Qle_shift_div_r; [lra|]. apply (Qmult_le_l _ _ m); [easy | lra].
Qed.

Theorem lower_bound_known_budget_holds : lower_bound_known_budget.
Proof.
  intros s xs seller c c0 p expected (positive & rounds) budget odds. unfold known_budget_regret, masked_loss. rewrite odds.
  pose proof (f_equal fst odds) as lies_. pose proof (f_equal snd odds) as chance. unfold known_budget_odds in lies_, chance. cbn [fst snd] in *.
  rewrite lies_ in chance. set (m := Z.max _ 1) in chance.
  assert (whole : (0 <= c0 /\ 2 * c0 <= T s /\ c0 <= m /\ 2 * c <= m /\ m * m <= 4 * (c * T s) /\ c * T s <= 4 * ((c0 + 1) * (c0 + 1)))%Z).
  { destruct (Z.sqrt_spec (c * T s)); [nia|]. pose proof (Z.sqrt_nonneg (c * T s)). set (r := Z.sqrt _) in *. clearbody r.
    pose proof (Z.mul_div_le (T s) 2). pose proof (Z.mul_succ_div_gt (T s) 2). set (half := (T s / 2)%Z) in *. clearbody half.
    assert (c0 = r \/ c0 = half)%Z as one by lia. assert (m = c0 \/ m = 2 * c)%Z as other by lia. assert (0 <= c0 <= r)%Z by lia.
    repeat split; try lia; [destruct other as [-> | ->] | destruct one as [-> | ->]]; nia. }
  clearbody m. destruct whole as (C0%as_Q & short%as_Q & M%as_Q & M'%as_Q & square%as_Q & square'%as_Q), budget as (c_pos%as_Q_strict & c_le%as_Q).
  destruct (masked_games (L s) seller xs c0 positive) as (h & H%as_Q & low & high & alike). rewrite rounds in alike. clear lies_ odds rounds. push.
  assert (P : p * m == c) by (rewrite <- chance, divide_is; field; lra). clear chance. assert (0 < p <= 1 # 2) by nra.
  destruct (equal p 0) eqn:zero; [apply equal_true in zero; lra|]. destruct (smaller_is ((1 - p) * (c0 + 1)) (p * (T s + - c0))) as (one & other & which).
  set (x := smaller _ _) in *. clearbody x.
  assert (which' : x == (1 - p) * (c0 + 1) \/ x == p * (T s - c0)) by (destruct which as [-> | ->]; lra). clear which.
  rewrite divide_by. unfold expected, sell. clear expected.
  set (a := lost (duel _ _ _ _ honest _)) in *. set (b := lost (duel _ _ _ _ (masking _) _)) in *. clearbody a b. rewrite over in low.
  assert (X : 0 <= x /\ c * T s <= 16 * (x * x)).
  { destruct which' as [E|E].
    - assert (G : c0 + 1 <= 2 * x) by nra. split; [lra|]. assert ((c0 + 1) * (c0 + 1) <= 4 * (x * x)) by (clear - G C0; nra). lra.
    - assert (G : p * T s <= 2 * x) by nra. assert (G0 : 0 <= p * T s) by nra. split; [lra|].
      assert ((p * T s) * (p * T s) <= 4 * (x * x)) by (clear - G G0; nra).
      assert (Q : p * m * (p * m) <= p * p * (4 * (c * T s))) by (clear - square; nra). rewrite P in Q.
      assert (W : c <= 4 * (p * p * T s)) by (apply (Qmult_le_l _ _ c); [easy | lra]).
      assert (c * T s <= 4 * (p * p * T s) * T s) by (apply Qmult_le_compat_r; lra). lra. }
  clear square square' which'. destruct X as (X0 & X). assert (0 <= h * L s) by nra. repeat split; try lra; [nra | nra | |].
  - destruct (Z.le_gt_cases h c0) as [few|many].
    + destruct (alike few) as (_ & _ & dear). rewrite over in dear. apply as_Q in few. assert (0 <= (1 - p) * a) by nra.
      assert ((T s - c0) * L s <= 2 * b) as G by nra. assert (x * L s <= p * (T s - c0) * L s) by (apply Qmult_le_compat_r; lra).
      assert (p * ((T s - c0) * L s) <= p * (2 * b)) by (apply Qmult_le_l; lra). lra.
    + know (c0 + 1 <= h)%Z by lia. push. assert (0 <= p * b) by nra. assert ((c0 + 1) * L s <= 2 * a) by nra.
      assert (x * L s <= (1 - p) * (c0 + 1) * L s) by (apply Qmult_le_compat_r; lra).
      assert ((1 - p) * ((c0 + 1) * L s) <= (1 - p) * (2 * a)) by (apply Qmult_le_l; lra). lra.
  - change (?y ^ 2) with (y * y). assert (L s * L s * (c * T s) <= L s * L s * (16 * (x * x))) by (apply Qmult_le_l; [nra | easy]). lra.
Qed.

Lemma blind_guess s q q' (low := coin_flip_value (L s) (Settings_is_pricing s)) : 0 < L s ->
  0 <= loss_of s q low /\ 0 <= loss_of s q' (L s) /\
  2 * (L s / if Settings_is_pricing s then 4 else 2) <= loss_of s q low + loss_of s q (L s).
Proof. subst low. unfold loss_of. generalize (L s). intros top ?. destruct (Settings_is_pricing s); open_goal; conclude. Qed.

Theorem lower_bound_coin_flips_holds : lower_bound_coin_flips.
Proof.
  intros s xs learner coins c under (positive & <-) short. subst under. cbv beta.
  set (v := coin_flip_value _ _). set (gap := L s / if Settings_is_pricing s then 4 else 2).
  enough (let a := duel (loss_of s) learner xs v (flipping coins v) c in
    let b := duel (loss_of s) learner xs (L s) (flipping coins (L s)) c in let n := Z.of_nat (length xs) in
    Z.min n c * (2 * gap) <= lost a + lost b /\
    ((n <= c)%Z -> heard b = heard a /\ length (heard a) = length xs /\ (lies a <= n /\ lies b <= n)%Z)) as (H & _).
  { rewrite Z.min_r in H by easy. unfold gap in H. destruct (Settings_is_pricing s); rewrite !over in *; lra. }
  clear short. cbv zeta. induction xs as [|x xs (IH & alike)] using rev_ind.
  { cbn [duel fold_left lost lies heard length Z.of_nat]. rewrite Z.min_l by lia. push. repeat split; lra || lia. }
  destruct (duel_last (loss_of s) learner xs x v (flipping coins v) c) as (-> & -> & ->).
  destruct (duel_last (loss_of s) learner xs x (L s) (flipping coins (L s)) c) as (-> & -> & ->).
  set (a := duel _ _ xs v _ _) in *. set (b := duel _ _ xs (L s) _ _) in *. rewrite length_last.
  destruct (blind_guess s (learner (heard a) x) (learner (heard b) x) positive) as (A & B & both). fold v gap in A, both.
  destruct (Z.lt_ge_cases (Z.of_nat (length xs)) c).
  - destruct alike as (same & time & ? & ?); [lia|]. rewrite Z.min_l in * by lia. rewrite same, time. split; [push; lra|]. intros _.
    rewrite !(proj2 (Z.ltb_lt _ c)) by lia. unfold flipping. destruct (nth_error coins (length xs)) as [coin|] eqn:E; [|apply nth_error_None in E; lia].
    rewrite length_app. cbn [length]. destruct coin, (is_too_high _ v), (is_too_high _ (L s)); cbn [xorb andb Z.b2z]; repeat split; lia.
  - rewrite Z.min_r in * by lia. split; [lra | lia].
Qed.
