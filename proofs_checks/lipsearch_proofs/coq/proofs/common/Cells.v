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

Lemma root_is_part {s} x : is_valid s = true -> in_cube s x -> In (index s 0 x) (parts (roots_of s) (repeat 0%Z (Z.to_nat (d s)))).
Proof.
  intros valid (<- & unit). rewrite Nat2Z.id. pose proof (roots_pos valid) as R.
  replace (repeat 0%Z (length x)) with (map (fun i => i / roots_of s)%Z (index s 0 x)); [now apply in_parts|].
  unfold index. rewrite cuts_root. induction unit; cbn [map repeat length]; f_equal; auto.
  now apply Z.div_small, place_range.
Qed.

(* x lies in the closure of the cell that holds y, among those with m to a side. *)
Definition touches (m : Z) : Context -> Context -> Prop := Forall2 (fun a b => place m b <= a * m <= place m b + 1).
Lemma touches_itself s m x : (1 <= m)%Z -> in_cube s x -> touches m x x.
Proof. intros M (_ & X). induction X; constructor; [now apply place_range | easy]. Qed.
Lemma a_side_apart m x x' y y' : (1 <= m)%Z -> touches m x y -> touches m x' y' -> map (place m) y = map (place m) y' -> within (/ m) x x'.
Proof.
  intros M%as_Q X. push. assert (/ m * m == 1) by (field; lra). revert x' y'.
  induction X as [|a b x y A _ IH]; intros x' y' [|a' b' ? ? A' X'] E; try discriminate; constructor; injection E as E ?; [|now apply (IH _ _ X')].
  rewrite E in *. split; nra.
Qed.
Lemma margin_is_a_side {s} k : is_valid s = true -> (0 <= k)%Z -> (1 <= cuts s k)%Z /\ margin s k == L s * / cuts s k.
Proof.
  intros valid H. destruct (margin_is valid k H) as (M & _). assert (m : (1 <= cuts s k)%Z) by (pose proof (cuts_ge valid k); lia).
  split; [easy|]. apply as_Q in m. push. rewrite <- M. field. lra.
Qed.

(* The scale whose top and margin bound an image. It is the cell's own, unless f may be steep. *)
Definition Widen := Scale -> Scale.
Existing Class Widen.
#[export] Hint Extern 9 Widen => exact (fun sc : Scale => sc) : typeclass_instances.

(* An image for every cell: at most a margin long, and within its parent's. *)
Record are_images {widen : Widen} s (image : Z -> Context -> Range) : Prop := {
  image_of_cell : forall k x y, (0 <= k)%Z -> index s k x = index s k y -> image k x = image k y;
  image_is_legal : forall k x, (0 <= k)%Z -> is_image (image k x) (widen (scale_at s k)) = true;
  images_nest : forall k x, (0 <= k)%Z -> is_within (image (k + 1)%Z x) (image k x) = true }.

(* The proofs need no more of f than this. Each point counts in its cells down to some depth, and the values
   that count in one cell differ by at most its margin. Their span is the image, which needs no supremum. *)
Section Images.
  Context {widen : Widen} {s : Settings} {height} (tall : 0 <= height /\ forall k, (0 <= k)%Z -> top_of (widen (scale_at s k)) = height /\ 0 <= Scale_margin (widen (scale_at s k))).
  Context {Point} (points : list Point).
  Notation spread k := (Scale_margin (widen (scale_at s k))).
  Variables (place_of : Point -> Context) (f : Point -> Q) (counts : Z -> Point -> bool).
  Hypothesis in_range : forall y, In y points -> 0 <= f y <= height.
  Hypothesis counts_above : forall k y, counts (k + 1)%Z y = true -> counts k y = true.
  Hypothesis even : forall k y z, (0 <= k)%Z -> In y points -> In z points -> counts k y = true -> counts k z = true ->
    index s k (place_of y) = index s k (place_of z) -> f y - f z <= spread k.

  Let is_in k x y := In y points /\ counts k y = true /\ index s k x = index s k (place_of y).
  Let values k x := map f (filter (fun y => counts k y && same_cell s k x (place_of y)) points).
  Let span k x (none : Q) := Build_Range (best smaller none (values k x)) (best larger none (values k x)).
  (* An empty cell takes a point of its parent's image. *)
  Let image := fix image (n : nat) x := span (Z.of_nat n) x match n with O => 0 | S n => Range_low (image n x) end.

  Lemma in_values k x v : In v (values k x) <-> exists y, f y = v /\ is_in k x y.
  Proof using. unfold values, is_in. rewrite in_map_iff. setoid_rewrite filter_In. setoid_rewrite andb_true_iff. now setoid_rewrite same_cell_iff. Qed.
  Lemma span_has k x y none : is_in k x y -> Range_low (span k x none) <= f y <= Range_high (span k x none).
  Proof.
    intro. assert (V : In (f y) (values k x)) by (apply in_values; eauto). pose proof (least_is V). pose proof (greatest_is V).
    unfold span. now destruct (values k x).
  Qed.
  Lemma span_ends k x none : span k x none = Build_Range none none \/ exists y z, span k x none = Build_Range (f y) (f z) /\ is_in k x y /\ is_in k x z.
  Proof.
    unfold span. destruct (values k x) as [|v rest] eqn:E; [now left | right]. assert (V : In v (values k x)) by (rewrite E; now left).
    destruct (least_is V) as (_ & (y & Y & ?)%in_values), (greatest_is V) as (_ & (z & Z & ?)%in_values). exists y, z. now rewrite Y, Z, E.
  Qed.
  Lemma image_is_proper n x (I := image n x) : 0 <= Range_low I <= Range_high I /\ Range_high I <= height /\ Range_high I - Range_low I <= spread (Z.of_nat n).
  Proof.
    subst I. assert (step : forall k none, (0 <= k)%Z -> 0 <= none <= height -> let I := span k x none in
      0 <= Range_low I <= Range_high I /\ Range_high I <= height /\ Range_high I - Range_low I <= spread k).
    { intros k none K ?. cbv zeta. destruct (proj2 tall k K) as (_ & ?), (span_ends k x none) as [->|(y & z & E & Y & Z)]; [cbn [Range_low Range_high]; lra|].
      pose proof (span_has k x y none Y) as V. rewrite E in *. destruct Y as (Y & ? & ?), Z as (Z & ? & ?).
      pose proof (even k z y K Z Y ltac:(easy) ltac:(easy) ltac:(congruence)). apply in_range in Y, Z. cbn [Range_low Range_high] in *. lra. }
    pose proof (proj1 tall). induction n; (apply step; [lia | fold image; lra]).
  Qed.

  Theorem images_exist : exists image, are_images s image /\
    forall k x y, (0 <= k)%Z -> In y points -> counts k y = true -> index s k x = index s k (place_of y) -> is_value (f y) (image k x) = true.
  Proof.
    assert (has : forall n x y, is_in (Z.of_nat n) x y -> Range_low (image n x) <= f y <= Range_high (image n x)) by (intros [|n] x y; apply span_has).
    exists (fun k => image (Z.to_nat k)). split; [split|]; intros k x; [intros y K | intro K | intro K | intros y K];
      rewrite <- (Z2Nat.id k K), ?Nat2Z.id; generalize (Z.to_nat k); clear k K; intro n.
    - induction n as [|n IH]; intro E; cbn [image]; unfold span at 1 2, values at 1 2 3 4, same_cell; rewrite E; [easy|].
      rewrite IH; [easy|]. apply same_parent; [lia|]. now rewrite Nat2Z.inj_succ in E.
    - pose proof (image_is_proper n x) as H. cbv zeta in H. unfold is_image, len. rewrite (proj1 (proj2 tall _ (Nat2Z.is_nonneg n))). conclude.
    - replace (Z.to_nat _) with (S n) by lia. pose proof (image_is_proper n x) as H. cbv zeta in H. unfold is_within.
      change (image (S n) x) with (span (Z.of_nat (S n)) x (Range_low (image n x))). rewrite Nat2Z.inj_succ.
      assert (up : forall y, is_in (Z.of_nat n + 1) x y -> is_in (Z.of_nat n) x y) by (intros y (? & ? & ?); repeat split; auto; apply same_parent; [lia | easy]).
      destruct (span_ends (Z.succ (Z.of_nat n)) x (Range_low (image n x))) as [->|(y & z & -> & ?%up%has & ?%up%has)]; cbn [Range_low Range_high]; conclude.
    - intros. pose proof (has n x y ltac:(easy)). unfold is_value. conclude.
  Qed.
End Images.

Lemma usual_height {s} : is_valid s = true -> 0 <= summit s /\ forall k, (0 <= k)%Z -> top_of (scale_at s k) = summit s /\ 0 <= margin s k.
Proof. intro valid. pose proof (summit_ge valid). split; [lra|]. intros k (_ & ? & _)%(margin_is valid). split; [now apply top_is | lra]. Qed.
Lemma lipschitz_images {s f} points : is_valid s = true -> is_lipschitz s f -> Forall (in_cube s) points -> exists image, are_images s image /\
  forall k x y, (0 <= k)%Z -> In y points -> index s k x = index s k y -> is_value (f y) (image k x) = true.
Proof.
  intros valid (range & slope) inside. rewrite Forall_forall in inside.
  destruct (images_exist (widen := fun sc => sc) (usual_height valid) points (fun x => x) f (fun _ _ => true)) as (image & ? & ?); [| easy | | eauto 6].
  - intros y ?%inside%range. pose proof (summit_ge valid). lra.
  - intros k y z (M & ->)%(margin_is_a_side k valid) ?%inside ?%inside _ _ E. apply slope; auto. apply (a_side_apart _ _ _ y z); eauto using touches_itself.
Qed.
