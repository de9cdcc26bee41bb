(* The general theorem for a learner's file: a potential that pays for each round bounds the regret.
   `verify --learner` generates a `File` from the Python, and proves `has_bound` of it. *)
Require Export Theorems Interface.

(* The file's three functions, when each raises, and the field `range` of a cell that has one. *)
Record File (Content : Type) := {
  File_begin : Range -> Content;
  File_choose : Content -> Scale -> Q;
  File_learn : Content -> Scale -> Q -> bool -> Content + Split;
  File_begin_raises : Range -> bool;
  File_choose_raises : Content -> Scale -> bool;
  File_learn_raises : Content -> Scale -> Q -> bool -> bool;
  File_range : Content -> option Range }.

(* What is paid into the potential: tops for a lie, and margins for each cell that is visited,
   for each root beside that, and for each round at the floor. *)
Record Payments := { per_cell : Q; per_lie : Q; per_root : Q; per_restart : Q }.

Section OneFile.
  Context {Content : Type} (file : File Content).
  Notation begin := (File_begin _ file).
  Notation guess_in := (File_choose _ file).

  (** How the file is played. This models algorithms/from_file/rules.py; a game ties the two. *)

  (* At the floor, a split makes the same cell begin again. *)
  Definition learn_in content scale q too_high : Content + Split :=
    match File_learn _ file content scale q too_high with
    | inr split => if Scale_at_floor scale then inl (begin (Split_range split)) else inr split
    | stays => stays
    end.

  (* No guess depends on the move. Errors are the matter of `begins_well` and `plays_well`. *)
  Definition file_rules : Rules Content := {|
    Rules_begin := begin;
    Rules_choose content scale := (SEARCH, guess_in content scale);
    Rules_choose_max_first content scale := (SEARCH, guess_in content scale);
    Rules_learn content scale _ := learn_in content scale;
    Rules_begin_raises _ := false;
    Rules_choose_raises _ _ := false;
    Rules_choose_max_first_raises _ _ := false;
    Rules_learn_raises _ _ _ _ _ := false |}.

  (* Only `observe` compares cells, and this game has no late signals. *)
  Definition file_view : View := {|
    cell_equal _ _ := true;
    rules_in := file_rules;
    choose content scale _ := Rules_choose file_rules content scale;
    seen _ scale := scale;
    Y _ := Build_Range 0 0;
    is_formed _ _ := true;
    first_ghost := tt;
    next_ghost _ _ _ _ _ _ _ := tt |}.

  Definition file_guesses s : list Row -> list Guess :=
    let learner := with_rules (rules_in file_view) s in
    guesses_from learner (Learner_start learner s).
  Definition file_regret s f game : Q :=
    total (fun g => absolute_loss (guessed g) (Row_value g)) (file_guesses s (rows_of f game)).

  (* `run` stops with an error unless these hold. *)
  Definition is_ordered (range : Range) := at_most (Range_low range) (Range_high range).
  Definition is_cell content :=
    match File_range _ file content with Some range => is_ordered range | None => true end.
  Definition begins_well range := negb (File_begin_raises _ file range) && is_cell (begin range).
  Definition plays_well content scale too_high (q := guess_in content scale) :=
    negb (File_choose_raises _ file content scale)
    && at_most 0 q && at_most q (Ceiling_top (Scale_ceiling scale))
    && negb (File_learn_raises _ file content scale q too_high)
    && match File_learn _ file content scale q too_high with
       | inl next => is_cell next
       | inr split => is_ordered (Split_range split) && begins_well (Split_range split)
       end.

  (** What is proved of a file *)

  Definition is_for_a_file s :=
    is_in_folder s "from_file" && negb (Settings_is_pricing s) && Settings_floor s.

  Definition has_bound (dimension : Z) (A B c : Q) := forall s f game u,
    is_legal s f game -> is_for_a_file s = true -> d s = dimension -> is_rate s u ->
    begins_well (whole (scale_at s 0)) = true /\
    Forall (fun p : Played file_view => plays_well (cell p) (scale s p) (signal s f p) = true)
      (watch file_view s f game) /\
    file_regret s f game <= L s * (A * (if (d s =? 1)%Z then log2 (T s) else u) + B * C game + c).

  (** What is asked of a potential *)

  Variables (dimension : Z) (paid : Payments).
  (* Of a cell, whether it is at the floor, its margin, the top, and the image of f on it.
     None if it never occurs. *)
  Variable potential : Content -> bool -> Q -> Q -> Range -> option Q.

  Definition is_covered_by (funds : Q) (worth : option Q) :=
    match worth with Some w => w <= funds | None => False end.
  Definition is_image_in (outer : Range) (margin : Q) (image : Range) :=
    Range_low outer <= Range_low image <= Range_high image /\
    Range_high image <= Range_high outer /\
    Range_high image - Range_low image <= margin.

  Definition pays_for_roots := forall floor margin top image (all := Build_Range 0 top),
    0 < margin -> top == 8 * margin -> is_image_in all margin image ->
    begins_well all = true /\
    is_covered_by ((per_root paid + per_cell paid) * margin)
      (potential (begin all) floor margin top image).

  Definition pays_for_rounds := forall content scale top image worth value (lie : bool)
      (floor := Scale_at_floor scale)
      (margin := Scale_margin scale)
      (q := guess_in content scale)
      (too_high := xorb (is_too_high q value) lie)
      (funds := worth - absolute_loss q value
                + (if lie then per_lie paid * top else 0)
                + (if floor then per_restart paid * margin else 0)),
    Scale_ceiling scale = repaired top -> 0 < 8 * margin <= top ->
    is_image_in (Build_Range 0 top) margin image -> Range_low image <= value <= Range_high image ->
    potential content floor margin top image = Some worth ->
    plays_well content scale too_high = true /\
    0 <= funds /\
    match learn_in content scale q too_high with
    | inl next => is_covered_by funds (potential next floor margin top image)
    | inr split => forall child_floor half part,
        2 * half == margin -> is_image_in image half part ->
        is_covered_by (funds / (2 ^ dimension)%Z + per_cell paid * half)
          (potential (begin (Split_range split)) child_floor half top part)
    end.

  Definition is_potential :=
    (0 <= per_cell paid /\ 0 <= per_lie paid /\ 0 <= per_root paid /\ 0 <= per_restart paid) /\
    pays_for_roots /\ pays_for_rounds.
End OneFile.

(** The general theorem. For d > 1 the top is 8L. *)

Definition potential_bound := forall Content (file : File Content) dimension paid potential A B c,
  is_potential file dimension paid potential ->
  (if (dimension =? 1)%Z
   then per_cell paid <= A /\ per_lie paid <= B /\
        per_cell paid + per_root paid + per_restart paid <= c
   else 3 * per_cell paid <= A /\ 8 * per_lie paid <= B /\ per_root paid + per_restart paid <= c) ->
  has_bound file dimension A B c.
