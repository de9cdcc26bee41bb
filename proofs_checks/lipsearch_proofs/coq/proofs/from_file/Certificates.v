(* From the search's potential to `is_potential`. A tactic reads the file's rounds off its
   generated definitions, and a computation checks every path. Nothing that the search gives is trusted. *)
Require Export FromFile LinearForms.

(* The unknowns of a round. The cell's numbers follow them. It is at the floor if AT_FLOOR ≥ 0, and likewise its child. *)
Notation MARGIN := (unknown 0). Notation TOP := (unknown 1). Notation LEAST := (unknown 2). Notation MOST := (unknown 3).
Notation VALUE := (unknown 4). Notation CHILD_LEAST := (unknown 5). Notation CHILD_MOST := (unknown 6). Notation AT_FLOOR := (unknown 7).
Notation CHILD_AT_FLOOR := (unknown 8). Notation HALF := (times (1 # 2) MARGIN).
Definition floor_number (floor : bool) : Q := if floor then 0 else -1.

(* None stands for infinity. *)
Inductive Worth := Never | Linear (f : Form) | Ask (f : Form) (yes no : Worth) | Lesser (a b : Worth).
Fixpoint worth_at (worth : Worth) (point : list Q) : option Q :=
  match worth with
  | Never => None
  | Linear f => Some (value_of f point)
  | Ask f yes no => if Qle_bool 0 (value_of f point) then worth_at yes point else worth_at no point
  | Lesser a b => match worth_at a point, worth_at b point with
      | Some v, Some w => Some (if Qle_bool v w then v else w)
      | None, other | other, None => other
      end
  end.

(* A shape is a cell without its numbers. Its potential is a worth over the floor's number, the margin, the top, the image and those numbers. *)
Record Certificate (Content : Type) := {
  size_of : nat -> nat;
  parts_of : Content -> option (nat * list Q);
  cell_of : nat -> (nat -> Q) -> Content;
  worths : list Worth }.
Arguments size_of {_}. Arguments parts_of {_}. Arguments cell_of {_}. Arguments worths {_}.

(* A guess, whether the cell splits, and the shape and the numbers of the next cell. *)
Definition Outcome (N : Type) := option (N * bool * (nat * list N)).
Definition describes x (tree : Tree (Outcome Form)) (outcome : Outcome Q) :=
  match leaf_at tree x with
  | None => True
  | Some (g, splits, (shape, forms)) =>
      exists q numbers, outcome = Some (q, splits, (shape, numbers)) /\ denotes x g q /\ Forall2 (denotes x) forms numbers
  end.

Lemma by_comparison x f a b yes no (rest : bool -> Outcome Q) : denotes x f (b - a) ->
  describes x yes (rest true) -> describes x no (rest false) -> describes x (Test f yes no) (rest (Qle_bool a b)).
Proof.
  unfold describes, denotes. cbn [leaf_at]. intros E ? ?. replace (Qle_bool 0 _) with (Qle_bool a b); [now destruct (Qle_bool a b)|].
  apply eq_true_iff_eq. rewrite !Qle_bool_iff. lra.
Qed.
Lemma by_equality x tree a b (rest : bool -> Outcome Q) :
  describes x tree (rest (if Qle_bool b a then Qle_bool a b else false)) -> describes x tree (rest (Qeq_bool a b)).
Proof.
  replace (Qeq_bool a b) with (Qle_bool b a && Qle_bool a b); [easy|]. apply eq_true_iff_eq.
  rewrite andb_true_iff, !Qle_bool_iff, Qeq_bool_iff. lra.
Qed.
Lemma by_outcome x g q splits shape forms numbers : denotes x g q -> Forall2 (denotes x) forms numbers ->
  describes x (Leaf (Some (g, splits, (shape, forms)))) (Some (q, splits, (shape, numbers))).
Proof. cbn. eauto. Qed.
Lemma by_giving_up x outcome : describes x (Leaf None) outcome. Proof. easy. Qed.

Ltac has_no_comparison term := lazymatch term with context [Qle_bool] => fail | context [Qeq_bool] => fail | _ => idtac end.
Ltac on_test test := lazymatch goal with |- describes ?x ?tree ?outcome =>
  lazymatch test with
  | context [x] => lazymatch eval pattern test in outcome with ?rest _ => lazymatch test with
      | Qle_bool ?a ?b => refine (by_comparison x _ a b _ _ rest _ _ _); [find_form | |]
      | Qeq_bool ?a ?b => refine (by_equality x tree a b rest _)
      end end
  | _ => let answer := eval vm_compute in test in change test with answer
  end end.
(* A path that is not linear becomes an error, which then has to be out of reach. *)
Ltac find_tree := cbv beta iota zeta; first
  [ match goal with
    | |- context [Qle_bool ?a ?b] => has_no_comparison (a, b); on_test (Qle_bool a b)
    | |- context [Qeq_bool ?a ?b] => has_no_comparison (a, b); on_test (Qeq_bool a b)
    end; find_tree
  | apply by_outcome; [find_form | repeat (apply Forall2_cons; [find_form|]); apply Forall2_nil]
  | apply by_giving_up ].

(* Runs the check on each linear part, where the tests that lead to it hold. `place` is put for the worth's unknowns. *)
Fixpoint at_pieces (place : list Form) (worth : Worth) (check : Form -> Cone -> bool) (cone : Cone) : bool :=
  match worth with
  | Never => true
  | Linear f => check (substituted place f) cone
  | Ask f yes no => by_sign (substituted place f) (fun side => at_pieces place (if side then yes else no) check) cone
  | Lesser a b => if at_pieces place a check cone then at_pieces place b check cone else false
  end.
Lemma at_its_piece x place y worth check w : Forall2 (denotes x) place y ->
  passes (at_pieces place worth check) x -> worth_at worth y = Some w -> exists f, denotes x f w /\ passes (check f) x.
Proof.
  intro all. induction worth as [|f|f yes ? no ?|a ? b ?]; intros (cone & C & H); cbn [worth_at at_pieces] in *; [easy|..].
  - intros [= <-]. eauto using substituted_denotes, passed.
  - pose proof (by_its_sign _ _ _ _ (passed C H) (substituted_denotes _ _ _ f all)). destruct (Qle_bool _ _); auto.
  - apply andb_prop in H as (?%(passed C) & ?%(passed C)).
    destruct (worth_at a y) as [u|], (worth_at b y) as [v|]; [destruct (Qle_bool u v)|..]; auto.
Qed.

(* A trial at one point of the cone, which drops most pieces that fail before any search. *)
Definition may_cover (funds : Form) (place : list Form) (worth : Worth) (cone : Cone) : bool :=
  match worth_at worth (map (inner_value cone) place) with Some w => Qle_bool w (inner_value cone funds) | None => false end.
(* One side of a `Lesser` has to be covered on the whole cone. *)
Fixpoint covers (funds : Form) (place : list Form) (worth : Worth) (cone : Cone) : bool :=
  match worth with
  | Never => false
  | Linear f => is_nonnegative (minus funds (substituted place f)) cone
  | Ask f yes no => by_sign (substituted place f) (fun side => covers funds place (if side then yes else no)) cone
  | Lesser a b => if (if may_cover funds place a cone then covers funds place a cone else false) then true else covers funds place b cone
  end.
Lemma covers_is x funds q place y worth : passes (covers funds place worth) x ->
  denotes x funds q -> Forall2 (denotes x) place y -> is_covered_by q (worth_at worth y).
Proof.
  intros H F all. induction worth as [|f|f yes ? no ?|a ? b ?]; destruct H as (cone & C & H); cbn [worth_at covers] in *; [easy|..].
  - pose proof (nonnegative_is _ _ _ (passed C H) (minus_denotes _ _ _ _ _ F (substituted_denotes _ _ _ f all))). cbn. lra.
  - pose proof (by_its_sign _ _ _ _ (passed C H) (substituted_denotes _ _ _ f all)). destruct (Qle_bool _ _); auto.
  - assert (either : is_covered_by q (worth_at a y) \/ is_covered_by q (worth_at b y)).
    { apply orb_prop in H as [(_ & ?%(passed C))%andb_prop | ?%(passed C)]; auto. }
    destruct (worth_at a y) as [u|], (worth_at b y) as [v|]; cbn in *; try tauto.
    destruct (Qle_bool u v) eqn:E; [|apply not_true_iff_false in E]; rewrite Qle_bool_iff in E; lra.
Qed.

Definition image_facts low high margin least most := [minus least low; minus most least; minus high most; minus margin (minus most least)].
Ltac facts_hold := repeat (apply Forall_cons; [eexists; split; [solve [auto 6 using unknown_denotes, nothing_denotes, minus_denotes, times_denotes] |]|]); [.. | apply Forall_nil].

Section Checks.
  Context {Content} (file : File Content) (dimension : Z) (paid : Payments) (given : Certificate Content).

  Definition worth_for shape := nth shape (worths given) Never.
  Definition potential_of content floor margin top image :=
    match parts_of given content with
    | Some (shape, numbers) => worth_at (worth_for shape) (floor_number floor :: margin :: top :: Range_low image :: Range_high image :: numbers)
    | None => None
    end.

  Definition outcome_with (q : Q) (splits : bool) next : Outcome Q := option_map (pair (q, splits)) (parts_of given next).
  Definition root_outcome top (all := Build_Range 0 top) :=
    if begins_well file all then outcome_with 0 false (File_begin _ file all) else None.
  Definition round_outcome content scale too_high (q := File_choose _ file content scale) :=
    if plays_well file content scale too_high then
      match learn_in file content scale q too_high with
      | inl next => outcome_with q false next
      | inr split => outcome_with q true (File_begin _ file (Split_range split))
      end
    else None.

  Definition in_a_cell (size : nat) (facts : list Form) (check : Cone -> bool) : bool :=
    by_sign (times (-1) MARGIN) (fun is_empty => if is_empty then fun _ => true else
      assuming (minus TOP (times 8 MARGIN) :: image_facts nothing TOP MARGIN LEAST MOST) (assuming facts check))
      (everything (9 + size)).

  Definition here forms := AT_FLOOR :: MARGIN :: TOP :: LEAST :: MOST :: forms.
  Definition check_root (steps : Tree (Outcome Form)) :=
    in_a_cell 0 [minus (times 8 MARGIN) TOP] (at_leaves steps (fun step => match step with
      | Some (_, _, (shape, forms)) =>
          covers (times (per_root paid + per_cell paid) MARGIN) (here forms) (worth_for shape)
      | None => fun _ => false end)).

  Definition check_funds (splits : bool) shape forms (funds : Form) (cone : Cone) :=
    is_nonnegative funds cone &&
    if splits then assuming (image_facts LEAST MOST HALF CHILD_LEAST CHILD_MOST)
                     (covers (plus (times (/ (2 ^ dimension)%Z) funds) (times (per_cell paid) HALF))
                        (CHILD_AT_FLOOR :: HALF :: TOP :: CHILD_LEAST :: CHILD_MOST :: forms) (worth_for shape)) cone
    else covers funds (here forms) (worth_for shape) cone.
  (* A restart is credited only if the whole cone is at the floor, by the tests of the worth or of the file. *)
  Definition check_step too_high (worth : Form) (step : Outcome Form) (cone : Cone) :=
    match step with
    | None => false
    | Some (g, splits, (shape, forms)) =>
        let restart := if is_nonnegative AT_FLOOR cone then per_restart paid else 0 in
        by_sign (minus VALUE g) (fun is_low =>
          let gain := plus (if is_low then minus g VALUE else minus VALUE g)
                        (plus (times (if eqb too_high is_low then per_lie paid else 0) TOP) (times restart MARGIN)) in
          check_funds splits shape forms (plus worth gain)) cone
    end.
  Definition own_place shape := here (map (fun i => unknown (9 + i)) (seq 0 (size_of given shape))).
  Definition check_round shape too_high (steps : Tree (Outcome Form)) :=
    in_a_cell (size_of given shape) [minus VALUE LEAST; minus MOST VALUE]
      (at_pieces (own_place shape) (worth_for shape) (fun worth => at_leaves steps (check_step too_high worth))).

  (** What is left to prove of one file *)

  Definition is_parted := forall content shape numbers, parts_of given content = Some (shape, numbers) ->
    content = cell_of given shape (number numbers) /\ numbers = map (number numbers) (seq 0 (size_of given shape)).
  Definition root_is_checked :=
    exists steps, (forall x, describes x steps (root_outcome (number x 1))) /\ check_root steps = true.
  Definition round_is_checked shape too_high := exists steps,
    (forall x narrow rechecks schedule, describes x steps (round_outcome (cell_of given shape (fun i => number x (9 + i)))
       (Build_Scale (repaired (number x 1)) (number x 0) narrow (Qle_bool 0 (number x 7)) rechecks schedule) too_high)) /\
    check_round shape too_high steps = true.
  Definition shape_is_checked shape := round_is_checked shape true /\ round_is_checked shape false.

  (** Why that is enough *)

  Lemma in_its_cell size facts check x : in_a_cell size facts check = true -> 0 < 8 * number x 0 <= number x 1 ->
    is_image_in (Build_Range 0 (number x 1)) (number x 0) (Build_Range (number x 2) (number x 3)) -> passes (assuming facts check) x.
  Proof.
    unfold is_image_in. cbn [Range_low Range_high]. intros H ? ?.
    unfold in_a_cell in H. apply (passed (Forall_nil _ : contains (everything _) x)) in H.
    pose proof (by_its_sign _ _ x _ H (times_denotes _ _ _ _ (unknown_denotes _ _))) as P.
    cbv beta in P. destruct (Qle_bool _ _) eqn:E in P; [apply Qle_bool_iff in E; lra|]. apply (assumed _ _ _ P). facts_hold; lra.
  Qed.

  Lemma roots_are_paid : root_is_checked -> pays_for_roots file paid potential_of.
  Proof.
    intros (steps & described & H) floor margin top (least, most) all ? ? image. set (x := [margin; top; least; most; 0; 0; 0; floor_number floor]).
    apply (in_its_cell _ _ _ x), assumed, at_its_leaf in H; [| facts_hold; cbn; lra | cbn; lra | exact image].
    specialize (described x). unfold describes in described. destruct (leaf_at steps x) as [((g, splits), (shape, forms))|]; [|now destruct H].
    destruct described as (q & numbers & E & _ & ?). unfold root_outcome, outcome_with in E. change (Build_Range 0 _) with all in E.
    unfold potential_of. destruct (begins_well _ _), (parts_of _ _); try easy. injection E as _ _ ->. split; [easy|].
    apply (covers_is x _ _ _ _ _ H); [apply times_denotes | repeat (apply Forall2_cons; [apply (unknown_denotes x)|]); easy]. apply (unknown_denotes x).
  Qed.

  Definition is_paid x (funds : Q) (splits : bool) shape numbers := 0 <= funds /\
    if splits then forall half, 2 * half == number x 0 ->
        is_image_in (Build_Range (number x 2) (number x 3)) half (Build_Range (number x 5) (number x 6)) ->
        is_covered_by (funds / (2 ^ dimension)%Z + per_cell paid * half)
          (worth_at (worth_for shape) (number x 8 :: half :: number x 1 :: number x 5 :: number x 6 :: numbers))
    else is_covered_by funds (worth_at (worth_for shape) (number x 7 :: number x 0 :: number x 1 :: number x 2 :: number x 3 :: numbers)).

  Lemma more_covers a b worth : is_covered_by a worth -> a <= b -> is_covered_by b worth.
  Proof. destruct worth; cbn; [lra | easy]. Qed.

  Lemma funds_are_enough x (splits : bool) shape forms numbers f a funds :
    passes (check_funds splits shape forms f) x -> denotes x f a -> a <= funds ->
    Forall2 (denotes x) forms numbers -> is_paid x funds splits shape numbers.
  Proof.
    intros (cone & C & (P & H)%andb_prop) F ? all. pose proof (nonnegative_is _ _ _ (passed C P) F). split; [lra|].
    destruct splits; [|eapply more_covers; [apply (covers_is x _ _ _ _ _ (passed C H) F); unfold here; auto 7 using unknown_denotes | easy]].
    unfold is_image_in. cbn [Range_low Range_high]. intros half ? ?.
    assert (denotes x HALF half) by (apply (denotes_equal _ _ _ _ (times_denotes _ _ _ _ (unknown_denotes _ _))); lra).
    eapply more_covers; [eapply (covers_is x); [apply (assumed _ _ _ (passed C H)); facts_hold; lra | |]|].
    - apply plus_denotes; [apply product_denotes, F | apply times_denotes; eassumption].
    - auto 7 using unknown_denotes.
    - apply Qplus_le_l, Qmult_le_compat_r, Qinv_le_0_compat; [easy|]. rewrite <- (Zle_Qle 0). now apply Z.pow_nonneg.
  Qed.

  Lemma step_is_paid x too_high steps outcome f w : 0 <= per_restart paid -> 0 < number x 0 ->
    passes (at_leaves steps (check_step too_high f)) x -> describes x steps outcome -> denotes x f w ->
    exists q splits shape numbers, outcome = Some (q, splits, (shape, numbers)) /\ forall funds,
      w - absolute_loss q (number x 4) + (if xorb (is_too_high q (number x 4)) too_high then per_lie paid * number x 1 else 0)
        + (if Qle_bool 0 (number x 7) then per_restart paid * number x 0 else 0) == funds -> is_paid x funds splits shape numbers.
  Proof.
    intros ? ? (cone & C & H')%at_its_leaf described W. unfold describes in described. unfold check_step in H'.
    destruct (leaf_at steps x) as [((g, splits), (shape, forms))|]; [|easy].
    destruct described as (q & numbers & -> & G & all). do 4 eexists. split; [reflexivity|]. intros funds E.
    set (restart := if is_nonnegative _ _ then _ else _) in H'.
    assert (restart * number x 0 <= if Qle_bool 0 (number x 7) then per_restart paid * number x 0 else 0).
    { unfold restart. destruct (is_nonnegative _ _) eqn:F; [|destruct (Qle_bool _ _); nra].
      rewrite (proj2 (Qle_bool_iff _ _) (nonnegative_is _ _ _ (passed C F) (unknown_denotes _ _))). lra. }
    pose proof (by_its_sign _ _ _ _ (passed C H') (minus_denotes _ _ _ _ _ (unknown_denotes _ _) G)) as P.
    replace (Qle_bool 0 (number x 4 - q)) with (Qle_bool q (number x 4)) in P by (apply eq_true_iff_eq; rewrite !Qle_bool_iff; lra).
    unfold absolute_loss, is_too_high, below in E.
    destruct (Qle_bool q _), too_high; cbn [negb xorb eqb] in E, P;
      (eapply (funds_are_enough _ _ _ _ _ _ _ _ P); [solve [eauto 8 using plus_denotes, minus_denotes, times_denotes, unknown_denotes] | lra | easy]).
  Qed.

  Lemma rounds_are_paid : 0 <= per_restart paid -> is_parted ->
    Forall shape_is_checked (seq 0 (length (worths given))) -> pays_for_rounds file dimension paid potential_of.
  Proof.
    intros ? parted all content [ceiling margin narrow floor rechecks schedule] top (least, most) worth value lie at_floor m q too_high funds E ? image ? W.
    cbn in E. subst ceiling. unfold potential_of in W. destruct (parts_of given content) as [(shape, numbers)|] eqn:P in W; [|easy].
    apply parted in P as (is_cell & listed).
    assert (round_is_checked shape too_high) as (steps & described & checked).
    { rewrite Forall_forall in all. destruct (Nat.lt_ge_cases shape (length (worths given))).
      - destruct (all shape); [apply in_seq; lia | now destruct too_high].
      - unfold worth_for in W. now rewrite nth_overflow in W. }
    assert (paid_for : forall child_floor part, exists g splits next held, round_outcome content (Build_Scale (repaired top) margin narrow floor rechecks schedule) too_high
      = Some (g, splits, (next, held)) /\ (g = q ->
        is_paid [margin; top; least; most; 0; Range_low part; Range_high part; floor_number floor; floor_number child_floor] funds splits next held)).
    { intros child_floor (low, high). set (x := margin :: top :: least :: most :: value :: low :: high :: floor_number floor :: floor_number child_floor :: numbers).
      assert (place : Forall2 (denotes x) (own_place shape) (floor_number floor :: margin :: top :: least :: most :: numbers)).
      { do 5 (apply Forall2_cons; [apply (unknown_denotes x)|]). rewrite listed. generalize (seq 0 (size_of given shape)).
        induction l; constructor; [apply (unknown_denotes x (9 + _)) | easy]. }
      apply (in_its_cell _ _ _ x), assumed in checked; [| facts_hold; cbn in *; lra | easy | exact image].
      assert (F : Qle_bool 0 (number x 7) = floor) by now destruct floor.
      specialize (described x narrow rechecks schedule). change (fun i => number x (9 + i)) with (number numbers) in described. rewrite F, <- is_cell in described.
      assert (positive : 0 < number x 0) by (change (0 < m); lra).
      destruct (at_its_piece _ _ _ _ _ _ place checked W) as (f & is_worth & passing).
      destruct (step_is_paid x _ _ _ _ _ ltac:(easy) positive passing described is_worth) as (g & splits & next & held & E & enough_).
      exists g, splits, next, held. split; [exact E|]. intros ->. apply enough_.
      rewrite F. change (number x 4) with value.
      unfold too_high. rewrite <- xorb_assoc_reverse, xorb_nilpotent, xorb_false_l. reflexivity. }
    revert paid_for. unfold round_outcome, outcome_with, potential_of. fold q. intro paid_for.
    destruct (paid_for true (Build_Range 0 0)) as (g & splits & next & held & E & enough_). destruct (plays_well _ _ _ _); [|easy]. split; [easy|].
    destruct (learn_in _ _ _ _ _); (destruct (parts_of _ _); [|easy]); injection E as <- <- ->; destruct (enough_ eq_refl); split; try easy.
    intros child_floor half (low, high). destruct (paid_for child_floor (Build_Range low high)) as (? & ? & ? & ? & [= <- <- <- <-] & covered). now apply covered.
  Qed.

  Theorem checked_is_potential : forallb (Qle_bool 0) [per_cell paid; per_lie paid; per_root paid; per_restart paid] = true ->
    is_parted -> root_is_checked -> Forall shape_is_checked (seq 0 (length (worths given))) -> is_potential file dimension paid potential_of.
  Proof.
    cbn [forallb]. rewrite !andb_true_iff, !Qle_bool_iff. intros ? ? ? ?. split; [tauto|]. split; [now apply roots_are_paid | now apply rounds_are_paid].
  Qed.
End Checks.

Ltac check_parts given := intros content shape numbers; cbv beta iota delta [given parts_of cell_of size_of];
  repeat (match goal with |- context [match ?v with _ => _ end] => is_var v; destruct v end; try discriminate);
  intros [= <- <-]; split; reflexivity.
(* The computation runs once, at Qed. *)
Ltac check_paths := eexists; split;
  [ intros; lazymatch goal with |- describes ?x ?tree ?outcome =>
      let opened := eval cbv -[number Qplus Qminus Qmult Qopp divide Qle_bool Qeq_bool] in outcome in
      change (describes x tree opened) end; find_tree
  | vm_cast_no_check (eq_refl true) ].
