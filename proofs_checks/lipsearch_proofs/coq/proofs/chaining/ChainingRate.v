(* The chaining learners' bound is at most its closed form. *)
Require Export ChainingExcess.

Lemma whole_root_le (x n : Z) z : (1 <= n)%Z -> 0 <= z -> (x ^ n)%Z <= z ^ n -> x <= z.
Proof. intros ? ?. rewrite Zpower_Qpower by lia. now apply root_le. Qed.

Lemma spread_nonneg (size t : Z) : (1 <= size)%Z -> (0 <= t)%Z -> 0 <= spread size t.
Proof.
  intros ?%as_Q ?%as_Q. rewrite spread_is. pose proof (as_Q (Z.sqrt_nonneg (t / size))). set (r := Z.sqrt _) in *. push.
  destruct (inverse (r + 1)) as (? & _); nra.
Qed.
Lemma spread_le (size t : Z) z : (1 <= size)%Z -> (0 <= t)%Z -> 0 <= z -> size * t <= z * z -> spread size t <= 2 * z.
Proof.
  intros N H ? square. rewrite spread_is. pose proof (Z.sqrt_nonneg (t / size)) as R.
  destruct (Z.sqrt_spec (t / size)) as (low & high); [apply Z.div_pos; lia|]. set (r := Z.sqrt _) in *. clearbody r.
  pose proof (Z.mul_div_le t size). pose proof (Z.mul_succ_div_gt t size).
  know (size * (r * r) <= t)%Z by nia. know (t <= size * ((r + 1) * (r + 1)))%Z by nia. apply as_Q in N, H, R. push.
  apply (scaled size) in K; [|lra]. apply (scaled t) in K0; [|lra]. pose proof (scaled _ _ _ (square_nonneg (r + 1)) square).
  assert (size * r <= z) by (apply square_root_le; lra).
  enough (t / (r + 1) <= z) by (unfold Qdiv in *; lra). apply Qle_shift_div_r, square_root_le; [lra | apply Qmult_le_0_compat |]; lra.
Qed.

Section Rate.
  Context {odds : chaining_Odds} {n t : Z} {u : Q}.
  Context (proper : are_odds odds) (dimension : (1 <= n)%Z) (rounds : (0 <= t)%Z).
  Context (one : 1 <= u) (square : t <= u * u) (rate : t ^ (n - 1) <= u ^ n).
  Notation ε := (1 # 262144).

  Lemma rate_times (p : Z) : (1 <= p)%Z -> (p ^ n * t ^ (n - 1))%Z <= (p * u) ^ n.
  Proof.
    intros P%as_Q. rewrite inject_Z_mult, !Zpower_Qpower, Qmult_power by lia. apply scaled; [apply Qpower_0_le; push; lra | easy].
  Qed.
  Lemma least_le (p x : Z) : (1 <= p)%Z -> (0 <= x <= t)%Z -> (x <= p ^ n)%Z -> x <= p * u.
  Proof.
    intros P X ?. apply (whole_root_le _ n); [easy | apply as_Q in P; push; nra |].
    eapply Qle_trans; [|now apply rate_times]. apply as_Q.
    replace n with (Z.succ (n - 1)) at 1 by lia. rewrite Z.pow_succ_r by lia.
    apply Z.mul_le_mono_nonneg; try easy; [now apply Z.pow_nonneg | now apply Z.pow_le_mono_l].
  Qed.

  Lemma cubes_spread h : (2 <= n)%Z -> (0 <= h)%Z -> spread (1 * 2 ^ (n * h)) t <= 2 * ((2 ^ h)%Z * u).
  Proof.
    intros N H. rewrite Z.mul_1_l, (Z.mul_comm n), Z.pow_mul_r by lia. apply two_to in H. set (p := (2 ^ h)%Z) in *. clearbody p.
    assert (Z : 0 <= p * u) by (apply as_Q in H; push; nra). pose proof (Z.pow_pos_nonneg p n ltac:(lia) ltac:(lia)) as cells.
    destruct (Z_lt_le_dec t (p ^ n)) as [few|many].
    - rewrite spread_is, Z.div_small by lia. change (inject_Z (Z.sqrt 0)) with 0. change (/ (0 + 1)) with 1.
      pose proof (least_le p t H ltac:(lia) ltac:(lia)). lra.
    - apply spread_le; try (easy || lia). rewrite <- inject_Z_mult. apply (whole_root_le _ n); [easy | apply square_nonneg |].
      pose proof (rate_times p H) as R. set (m := (p ^ n)%Z) in *. clearbody m.
      know (0 <= m * t ^ (n - 1))%Z by (apply Z.mul_nonneg_nonneg, Z.pow_nonneg; lia).
      rewrite Qmult_power. eapply Qle_trans; [|apply product_le; exact (conj K R)]. rewrite <- inject_Z_mult. apply as_Q.
      pose proof (Z.pow_le_mono_l m t (n - 2) ltac:(lia)) as M. pose proof (Z.pow_nonneg t (n - 2) rounds).
      rewrite Z.pow_mul_l. replace (n - 1)%Z with (n - 2 + 1)%Z by lia. replace n with (n - 2 + 2)%Z at 1 2 by lia.
      rewrite !Z.pow_add_r by lia. apply (Z.mul_le_mono_nonneg_l _ _ (m * t * (m * t) * t ^ (n - 2))) in M; [lia|].
      apply Z.mul_nonneg_nonneg; [apply Z.square_nonneg | easy].
  Qed.
  Lemma intervals_spread h : (0 <= h)%Z -> spread (1 * 2 ^ h) t <= 2 * ((2 ^ ((h + 1) / 2))%Z * u).
  Proof.
    intro H. know (1 <= 2 ^ ((h + 1) / 2))%Z by (apply two_to; whole).
    know (2 ^ h <= 2 ^ ((h + 1) / 2) * 2 ^ ((h + 1) / 2))%Z by (rewrite <- Z.pow_add_r by whole; apply Z.pow_le_mono_r; whole).
    apply two_to in H. rewrite Z.mul_1_l. apply spread_le; try easy; apply as_Q in H; pose proof (as_Q rounds); push; [nra|].
    eapply Qle_trans; [apply product_le; (split; [lra | eassumption]) | lra].
  Qed.

  Lemma level_cost_le (D size : Z) z : (0 < D)%Z -> (1 <= size)%Z -> 2 * spread size t <= D * z ->
    level_cost odds D size t <= z + ε * u.
  Proof.
    intros HD%as_Q_strict N ?. unfold level_cost. cbv zeta. change (inject_Z (1 * 2 ^ 20)) with 1048576. rewrite divide_by, divide_is.
    pose proof (spread_le 1 t u ltac:(lia) rounds) as whole. pose proof (spread_nonneg size t N rounds). push.
    apply Qplus_le_compat; [apply Qle_shift_div_r|]; try lra. pose proof (gradients proper) as G.
    assert (steepest odds * steepest odds <= 4) by (clear - G; nra). clear whole G. nra.
  Qed.

  Lemma total_depths_le g z deepest : (0 <= deepest <= axis_depth t)%Z -> 0 <= z ->
    (forall h, (1 <= h <= deepest)%Z -> g h <= z) -> sum (map g (range 1 (deepest + 1))) <= axis_depth t * z.
  Proof using.
    intros (? & G%as_Q) ? each. apply Qle_trans with (total (fun _ => z) (depths deepest)).
    - apply total_le. now intros h ?%in_depths%each.
    - unfold depths. rewrite total_const, range_length, Z.add_simpl_r by lia. now apply Qmult_le_compat_r.
  Qed.
  Lemma cubes_are_shallow : (0 <= cube_depth n t <= axis_depth t)%Z.
  Proof using dimension.
    split; [now apply cube_depth_nonneg|]. pose proof (bit_length_nonneg t). unfold cube_depth, axis_depth.
    destruct (Z.eqb_spec n 1); [whole|]. apply Z.div_le_upper_bound; [lia|]. Z.div_mod_to_equations. nia.
  Qed.

  Lemma path_cost_le : path_cost odds n t <= (0.125 + ε) * u + axis_depth t * u * (1.25 + ε + n * ε).
  Proof.
    unfold path_cost. cbv zeta. pose proof (as_Q dimension) as N. pose proof (as_Q (axis_depth_pos t)) as G. change (inject_Z 1) with 1 in *.
    destruct (inverse (n + 1)) as (? & _); [lra|]. eapply Qle_trans; [apply Qplus_le_compat; [apply Qplus_le_compat|]|].
    - apply (level_cost_le _ _ (0.125 * u)); try easy. pose proof (spread_le 1 t u ltac:(lia) rounds). push. lra.
    - apply scaled; [lra|]. apply (total_depths_le _ (u * / (n + 1) + ε * u)); [pose proof (axis_depth_pos t); lia | clear rate square; nra |].
      intros h ?. pose proof (two_to h). pose proof (two_to ((h + 1) / 2) ltac:(whole)). unfold chaining_axis_divisor.
      apply level_cost_le; [nia | lia |]. pose proof (intervals_spread h ltac:(lia)).
      assert ((n + 1) * / (n + 1) * ((2 ^ ((h + 1) / 2))%Z * u) == (2 ^ ((h + 1) / 2))%Z * u) by (field; lra).
      rewrite 2 inject_Z_mult, inject_Z_plus. change (inject_Z 4) with 4. change (inject_Z 1) with 1. lra.
    - apply (total_depths_le _ (0.25 * u + ε * u)); [apply cubes_are_shallow | lra |]. intros h depth.
      assert (two : (2 <= n)%Z) by (unfold cube_depth in depth; destruct (Z.eqb_spec n 1); lia).
      pose proof (two_to h). pose proof (two_to (n * h) ltac:(nia)). unfold chaining_cube_divisor.
      apply level_cost_le; try lia. pose proof (cubes_spread h two ltac:(lia)). rewrite inject_Z_mult. change (inject_Z 16) with 16. lra.
    - assert (shared : n * / (n + 1) <= 1) by (apply Qle_shift_div_r; lra).
      apply (scaled (axis_depth t * u)) in shared; [lra | apply Qmult_le_0_compat; lra].
  Qed.

  Lemma stiffness_le h (p := (2 ^ h)%Z) : (1 <= h)%Z -> chain_divisor n h * spread (1 * 2 ^ (n * h)) t <= 32 * p * p * u.
  Proof.
    intro H. know (1 <= p)%Z by (apply two_to; lia). unfold chain_divisor. destruct (Z.eqb_spec n 1) as [line|].
    - rewrite line, (Z.mul_1_l h). pose proof (intervals_spread h ltac:(lia)) as S. unfold chaining_axis_divisor.
      know (1 <= 2 ^ ((h + 1) / 2))%Z by (apply two_to; whole). know (2 ^ ((h + 1) / 2) <= p)%Z by (apply Z.pow_le_mono_r; whole).
      set (q := (2 ^ ((h + 1) / 2))%Z) in *. clearbody p q. push. apply (scaled q) in S; [|lra].
      assert (Q : q * q <= 2 * (p * p)) by (clear - K0 K1; nra). apply (scaled u) in Q; lra.
    - pose proof (cubes_spread h ltac:(lia) ltac:(lia)) as S. unfold chaining_cube_divisor. fold p in S |- *. clearbody p. push.
      apply (scaled p) in S; lra.
  Qed.
  Lemma mean_le (x p : Z) : (0 <= x <= t)%Z -> (0 <= p)%Z -> (x <= p * p)%Z -> x <= p * u.
  Proof.
    intros (?%as_Q & ?%as_Q) ?%as_Q ?%as_Q. push. apply square_root_le; [apply Qmult_le_0_compat; lra|].
    pose proof (product_le x (p * p) x (u * u)). lra.
  Qed.
  Lemma joins_after_le h : (1 <= h <= chain_depth n t)%Z -> 0 <= joins_after n h <= 0.5 * (2 ^ h)%Z * u.
  Proof.
    intro H. assert (J : (joins_after n h <= t)%Z) by (pose proof (joins_later n t h); lia).
    pose proof (two_to (h - 1) ltac:(lia)) as P. pose proof (two_to_next (h - 1) ltac:(lia)) as E. rewrite Z.sub_add in E.
    enough ((0 <= joins_after n h)%Z /\ joins_after n h <= (2 ^ (h - 1))%Z * u) as (?%as_Q & ?) by (rewrite E; push; lra).
    unfold joins_after in *. rewrite !Z.mul_1_l, (Z.mul_comm _ h), (Z.mul_comm n), !Z.pow_mul_r, E in * by lia.
    set (p := (2 ^ (h - 1))%Z) in *. clearbody p. pose proof (Z.pow_nonneg p n). pose proof (Z.square_nonneg p).
    destruct (n =? 1)%Z; split; [whole | apply mean_le; whole | lia | apply least_le; lia].
  Qed.
  Lemma rounds_le : t <= (2 ^ chain_depth n t)%Z * u.
  Proof.
    pose proof (chain_depth_nonneg n t dimension) as H. set (h := chain_depth n t) in *. pose proof (two_to h H).
    assert (J : (t < joins_after n (h + 1))%Z) by (apply joins_later; lia). unfold joins_after in J.
    rewrite !Z.mul_1_l, Z.add_simpl_r, (Z.mul_comm 2), (Z.mul_comm n), !Z.pow_mul_r, two_to_next in J by lia.
    destruct (n =? 1)%Z; [apply mean_le | apply least_le]; whole.
  Qed.

  Lemma reach_times K h x z : 0 <= K -> (0 <= h)%Z -> 0 <= z -> 0 <= x <= (2 ^ h)%Z * z -> steepest odds * reach K h * x <= K * z.
  Proof using proper.
    intros slope H Z X. destruct (reach_is K h H slope) as ((U & _) & R & _). pose proof (gradients proper).
    pose proof (product_le (steepest odds) 2 _ _ ltac:(lra) X) as P. apply (scaled _ _ _ U) in P. apply (scaled _ _ _ Z) in R. lra.
  Qed.
  Lemma chain_cost_le K : 0 <= K -> chain_cost odds n t K <= axis_depth t * ((68 * K * K + 0.5 * K) * u) + K * u.
  Proof.
    intro slope. unfold chain_cost. cbv zeta. pose proof (chain_depth_nonneg n t dimension). apply Qplus_le_compat.
    2: { apply reach_times; try (easy || lra). split; [apply (as_Q rounds) | apply rounds_le]. }
    apply total_depths_le.
    { pose proof cubes_are_shallow. unfold chain_depth in *. destruct (n =? 1)%Z; lia. }
    { pose proof (square_nonneg K). apply Qmult_le_0_compat; lra. }
    intros h depth. pose proof (joins_after_le h depth). pose proof (stiffness_le h ltac:(lia)) as S. cbv zeta in S.
    pose proof (reach_times K h (joins_after n h) (0.5 * u) slope ltac:(lia) ltac:(lra) ltac:(lra)).
    destruct (reach_is K h ltac:(lia) slope) as ((U & _) & R & _). apply (scaled _ _ _ (square_nonneg (reach K h))) in S.
    assert (P : 0 <= reach K h * 2 * (2 ^ h)%Z) by (apply Qmult_le_0_compat; [lra | now apply (@as_Q 0), Z.pow_nonneg]).
    pose proof (scaled u _ _ ltac:(lra) (product_le _ _ _ _ (conj P R) (conj P R))).
    unfold link_cost. cbv zeta. rewrite divide_by, inject_Z_mult. change (inject_Z (16 + 1)) with 17. lra.
  Qed.

  Lemma closed_form ceiling (c : Z) K : 0 < ceiling -> 0 <= K ->
    excess_over_function odds n ceiling t c K <= ceiling * ((35 * K * K + n + 6) * (log2 t + 4) * u + 2 * c).
  Proof.
    intros ? slope. unfold excess_over_function, excess_over_number. cbv zeta. rewrite <- Qmult_plus_distr_r. apply scaled; [lra|].
    rewrite root_cost_is, divide_is. setoid_replace (ceiling / ceiling) with 1 by (field; lra).
    pose proof path_cost_le. pose proof (chain_cost_le K slope). unfold root_above.
    know (Z.sqrt t * Z.sqrt t <= t)%Z by now apply Z.sqrt_spec. know (0 <= log2 t)%Z by apply Z.log2_nonneg.
    know (2 * axis_depth t <= log2 t + 4)%Z by
      (pose proof (Z.log2_nonneg t); unfold axis_depth, bit_length; rewrite Z.abs_eq by easy; destruct (t =? 0)%Z; whole).
    pose proof (as_Q dimension) as N. push. assert (Z.sqrt t <= u) by (apply square_root_le; lra).
    set (each := 1.25 + ε + n * ε + 68 * K * K + 0.5 * K).
    enough (sum : 24.625 + ε + K + axis_depth t * each <= (35 * K * K + n + 6) * (log2 t + 4))
      by (apply (scaled u) in sum; unfold each in *; lra).
    pose proof (square_nonneg K). pose proof (square_nonneg (K - 0.25)).
    apply (scaled each) in K2; [|unfold each; lra]. apply (scaled (35 * K * K + n + 6 - 0.5 * each)) in K1; unfold each in *; lra.
  Qed.
End Rate.

Theorem regret_chaining_holds : regret_chaining.
Proof.
  intros s rows f K u t c table kind sloped ? ? ?. rewrite (excess_is _ table kind). split; [now apply excess_over_function_holds|].
  destruct table as (? & ? & ?%odds_are_proper & _), sloped. apply closed_form; easy || lia.
Qed.
