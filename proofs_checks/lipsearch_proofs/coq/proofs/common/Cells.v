(* Cells of the cube: how they nest, how many there are, and what f does on one. *)
Require Export Plan.

Lemma place_range m a : (1 <= m)%Z -> 0 <= a <= 1 ->
  (0 <= place m a < m)%Z /\ place m a <= a * m <= place m a + 1.
Proof.
  intros H unit. pose proof (as_Q H) as H'. push.
  pose proof (Qfloor_le (a * m)). pose proof (Qlt_floor (a * m)) as above.
  assert (0 < Qfloor (a * m) + 1)%Z by (rewrite Zlt_Qlt; change (inject_Z 0) with 0; nra).
  split; [unfold place; lia|]. unfold place. destruct (Z.min_spec (Qfloor (a * m)) (m - 1)) as [(_ & ->)|(K & ->)].
  - push. lra.
  - apply as_Q in K. push. nra.
Qed.

Lemma place_parent m a : (place (2 * m) a / 2 = place m a)%Z.
Proof.
  unfold place. set (i := Qfloor (a * m)). set (j := Qfloor (a * (2 * m)%Z)).
  pose proof (Qfloor_le (a * m)) as low. pose proof (Qlt_floor (a * m)) as high. fold i in low, high.
  assert (j < 2 * i + 2)%Z by (apply floor_lt; clearbody i; push; lra).
  assert (~ j < 2 * i)%Z by (unfold j; rewrite floor_lt; clearbody i; push; lra).
  clearbody i j. Z.div_mod_to_equations. lia.
Qed.

(* The m^d parts of the cell with this index. *)
Fixpoint parts (m : Z) (whole : list Z) : list (list Z) :=
  match whole with
  | [] => [[]]
  | i :: rest => flat_map (fun j => map (cons (m * i + j)%Z) (parts m rest)) (range 0 m)
  end.
Lemma in_parts m part : (1 <= m)%Z -> In part (parts m (map (fun i => i / m)%Z part)).
Proof.
  intro. induction part as [|i rest IH]; cbn [parts map]; [now left|].
  apply in_flat_map. exists (i mod m)%Z. rewrite in_range, <- Z.div_mod by lia.
  split; [apply Z.mod_pos_bound; lia | now apply in_map].
Qed.
Lemma parts_length m whole : (1 <= m)%Z -> (Z.of_nat (length (parts m whole)) = m ^ Z.of_nat (length whole))%Z.
Proof.
  intro. induction whole as [|i rest IH]; [reflexivity|]. cbn [parts length].
  rewrite Nat2Z.inj_succ, Z.pow_succ_r, <- IH by lia.
  transitivity (Z.of_nat (length (range 0 m)) * Z.of_nat (length (parts m rest)))%Z; [|rewrite range_length; lia].
  induction (range 0 m); cbn [flat_map length]; rewrite ?length_app, ?length_map; lia.
Qed.

Lemma same_cell_iff s k x y : same_cell s k x y = true <-> index s k x = index s k y.
Proof. unfold same_cell. now destruct (list_eq_dec _ _ _). Qed.
Lemma same_cell_refl s k x : same_cell s k x x = true. Proof. now apply same_cell_iff. Qed.

Lemma index_parent s k x : (0 <= k)%Z -> index s k x = map (fun i => i / 2)%Z (index s (k + 1) x).
Proof.
  intro. unfold index. rewrite map_map. apply map_ext. intro a. now rewrite cuts_next, place_parent.
Qed.
Lemma same_parent s k x y : (0 <= k)%Z -> index s (k + 1) x = index s (k + 1) y -> index s k x = index s k y.
Proof. intros H E. now rewrite (index_parent s k x), (index_parent s k y), E. Qed.

Section Images.
  Context {s : Settings} {f : Context -> Q} (valid : is_valid s = true) (lipschitz : is_lipschitz s f).

  Lemma root_is_part x : in_cube s x -> In (index s 0 x) (parts (roots_of s) (repeat 0%Z (Z.to_nat (d s)))).
  Proof using valid.
    intros (<- & unit). rewrite Nat2Z.id. pose proof (roots_pos valid) as R.
    replace (repeat 0%Z (length x)) with (map (fun i => i / roots_of s)%Z (index s 0 x)); [now apply in_parts|].
    unfold index. rewrite cuts_root. induction unit; cbn [map repeat length]; f_equal; auto.
    now apply Z.div_small, place_range.
  Qed.

  Lemma varies_by_a_margin k x y : (0 <= k)%Z -> in_cube s x -> in_cube s y ->
    index s k x = index s k y -> f x - f y <= margin s k.
  Proof.
    intros H X Y E. destruct (margin_is valid k H) as (M & _).
    assert (m : (1 <= cuts s k)%Z) by (pose proof (cuts_ge valid k); lia). pose proof (as_Q m). push.
    assert (inverse : / cuts s k * cuts s k == 1) by (field; lra).
    setoid_replace (margin s k) with (L s * / cuts s k) by (rewrite <- M; field; lra).
    apply lipschitz; auto. destruct X as (_ & X), Y as (_ & Y). unfold index in E. revert y Y E.
    induction X as [|a x A X IH]; intros y [|b y' B Y] E; try discriminate; constructor; injection E as E ?; [|now apply IH].
    destruct (place_range _ a m A) as (_ & ?), (place_range _ b m B) as (_ & ?). rewrite E in *. split; nra.
  Qed.

  (* The image of a cell is the span of f at the given points in it, which needs no supremum. *)
  Variable points : list Context.
  Hypothesis inside : Forall (in_cube s) points.
  Definition values k x := map f (filter (same_cell s k x) points).
  Definition image k x := Build_Range (best smaller 0 (values k x)) (best larger 0 (values k x)).

  Lemma image_of_cell k x y : index s k x = index s k y -> image k x = image k y.
  Proof using. intro E. unfold image, values, same_cell. now rewrite E. Qed.
  Lemma in_values k x v : In v (values k x) <-> exists y, f y = v /\ In y points /\ index s k x = index s k y.
  Proof using. unfold values. rewrite in_map_iff. setoid_rewrite filter_In. now setoid_rewrite same_cell_iff. Qed.

  Lemma image_has k x y : In y points -> index s k x = index s k y -> is_value (f y) (image k x) = true.
  Proof using.
    intros. assert (V : In (f y) (values k x)) by (apply in_values; eauto).
    unfold is_value. cbn. rewrite andb_true_iff, !at_most_true. split; [apply (least_is V) | apply (greatest_is V)].
  Qed.
  Lemma image_ends k x : In x points -> exists y z, image k x = Build_Range (f y) (f z) /\
    (In y points /\ index s k x = index s k y) /\ In z points /\ index s k x = index s k z.
  Proof using.
    intros. assert (V : In (f x) (values k x)) by (apply in_values; eauto).
    destruct (least_is V) as (_ & (y & Y & ?)%in_values), (greatest_is V) as (_ & (z & Z & ?)%in_values).
    exists y, z. now rewrite Y, Z.
  Qed.

  Lemma image_is_legal k x : (0 <= k)%Z -> In x points -> is_image (image k x) (scale_at s k) = true.
  Proof.
    intros H X. pose proof (image_has k x x X eq_refl) as V. rewrite Forall_forall in inside.
    destruct (image_ends k x X) as (y & z & E & (Y & ?) & Z & ?). rewrite E in *.
    pose proof (varies_by_a_margin k z y H (inside z Z) (inside y Y) ltac:(congruence)).
    pose proof (proj1 lipschitz y (inside y Y)). pose proof (proj1 lipschitz z (inside z Z)).
    pose proof (summit_ge valid). unfold is_image, is_value, len in *. rewrite (top_is valid).
    cbn [Range_low Range_high] in *. digest. conclude.
  Qed.
  Lemma images_nest k x : (0 <= k)%Z -> In x points -> is_within (image (k + 1) x) (image k x) = true.
  Proof using.
    intros H X. destruct (image_ends (k + 1) x X) as (y & z & -> & (Y & EY) & Z & EZ).
    pose proof (image_has k x y Y (same_parent _ _ _ _ H EY)). pose proof (image_has k x z Z (same_parent _ _ _ _ H EZ)).
    generalize dependent (image k x). intros [low high]. generalize (f y) (f z). intros. clear - H0 H1. decide_it.
  Qed.
End Images.
Arguments image : clear implicits.
