(* The game of spec/game.md, around the transitions that are generated from the Python.
   What is written here is a model: `verify --solver coq` runs it beside the Python. *)
Require Export Generated.
Coercion inject_Z : Z >-> Q.

Notation L := Settings_lipschitz.
Notation T := Settings_horizon.
Notation d := Settings_dimension.
Notation grid := Settings_grid.
Notation schedule := Settings_schedule.
Definition plays (s : Settings) (learner : string) : Prop := Settings_learner s = learner.

(* All that `Settings` accepts for the repaired reading, without its limits on size. *)
Definition is_valid (s : Settings) : bool :=
  String.eqb (Settings_reading s) "repaired" && below 0 (L s) && below 2 (Settings_ready s)
  && ((1 <=? d s) && (1 <=? T s) && (1 <=? grid s) && (1 <=? schedule s))%Z.

(* The defaults: n = ⌈T^(1/(d+1))⌉ with ready = 10, and τ₀ = n. *)
Definition has_default_grid (s : Settings) : bool :=
  (((grid s - 1) ^ (d s + 1) <? T s) && (T s <=? grid s ^ (d s + 1)))%Z
  && equal (Settings_ready s) 10.
Definition has_default_schedule (s : Settings) : bool := (schedule s =? grid s)%Z.

(* The adversary *)

Definition Context := list Q.
Definition in_cube (s : Settings) (x : Context) : Prop :=
  Z.of_nat (length x) = d s /\ Forall (fun a => 0 <= a <= 1) x.
Definition within (r : Q) (x y : Context) : Prop := Forall2 (fun a b => - r <= a - b <= r) x y.

Definition is_lipschitz (s : Settings) (f : Context -> Q) : Prop :=
  (forall x, in_cube s x -> 0 <= f x <= L s) /\
  (forall x y r, in_cube s x -> in_cube s y -> within r x y -> f x - f y <= L s * r).

(* The learners are deterministic, so a list of rounds covers every adaptive adversary.
   It also picks which end of S is checked first. *)
Record Round := { context : Context; is_lie : bool; max_first : bool }.

Definition count {A} (test : A -> bool) (items : list A) : Z := Z.of_nat (length (filter test items)).
Definition total {A} (amount : A -> Q) (items : list A) : Q := sum (map amount items).
Definition C (game : list Round) : Z := count is_lie game.

Definition is_fair (s : Settings) (f : Context -> Q) (game : list Round) : Prop :=
  is_valid s = true /\ is_lipschitz s f /\ Forall (fun r => in_cube s (context r)) game.
Definition is_legal (s : Settings) (f : Context -> Q) (game : list Round) : Prop :=
  is_fair s f game /\ (Z.of_nat (length game) <= T s)%Z.

(* The learner *)

(* plan.RULES. A ghost is what the analysis knows of a cell's past; no transition can read it. *)
Record Rules := {
  Cell : Type;
  begin : Range -> Cell;
  choose : Cell -> Scale -> bool -> Move * Q;
  learn : Cell -> Scale -> Move -> Q -> bool -> Cell + Split;
  raises : Cell -> Scale -> Move -> Q -> bool -> bool;
  Y : Cell -> Range;
  is_formed : Cell -> Scale -> bool;
  Ghost : Type;
  first_ghost : Ghost;
  next_ghost : Ghost -> Scale -> Move -> Q -> bool -> Cell + Split -> bool -> Ghost }.

Definition absolute : Rules := {|
  begin range := absolute_begin range false;
  choose := absolute_choose;
  learn := absolute_learn;
  raises := absolute_learn_raises;
  Y := absolute_Cell_range;
  is_formed := is_well_formed;
  first_ghost := Build_Term false false 0;
  next_ghost term _ move _ _ outcome lie := Term_after term move outcome lie |}.

Definition pricing : Rules := {|
  begin := pricing_begin;
  choose cell scale _ := pricing_choose cell scale;
  learn cell scale move q signal := inl (pricing_learn cell scale move q signal);
  raises := pricing_learn_raises;
  Y := pricing_Cell_range;
  is_formed := is_well_formed_pricing;
  first_ghost := Build_Runs false 0 0;
  next_ghost runs scale move q signal _ lie :=
    Runs_after runs lie (pricing_is_surprised scale move q signal) |}.

Definition baseline choose learn raises : Rules := {|
  begin := Build_unchecked_Cell;
  choose cell scale _ := choose cell scale;
  learn := learn;
  raises := raises;
  Y := unchecked_Cell_range;
  is_formed cell := is_proper (unchecked_Cell_range cell);
  first_ghost := tt;
  next_ghost _ _ _ _ _ _ _ := tt |}.
Definition absolute_unchecked : Rules :=
  baseline unchecked_choose_absolute unchecked_learn_absolute unchecked_learn_absolute_raises.
Definition pricing_unchecked : Rules :=
  baseline unchecked_choose_pricing
    (fun cell scale move q signal => inl (unchecked_learn_pricing cell scale move q signal))
    unchecked_learn_pricing_raises.

Definition rules_of (s : Settings) : Rules :=
  if Settings_is_pricing s then (if is_baseline s then pricing_unchecked else pricing)
  else if is_baseline s then absolute_unchecked else absolute.
Definition loss_of (s : Settings) : Q -> Q -> Q :=
  if Settings_is_pricing s then pricing_loss else absolute_loss.

(* G1 *)
Definition place (cuts : Z) (a : Q) : Z := Z.min (Qfloor (a * cuts)) (cuts - 1).
Definition cuts (s : Settings) (depth : Z) : Z := (roots_of s * 2 ^ depth)%Z.
Definition index (s : Settings) (depth : Z) (x : Context) : list Z := map (place (cuts s depth)) x.
Definition same_cell (s : Settings) (depth : Z) (x y : Context) : bool :=
  if list_eq_dec Z.eq_dec (index s depth x) (index s depth y) then true else false.

Record Live (rules : Rules) := { depth : Z; cell : Cell rules; ghost : Ghost rules }.
Record Played (rules : Rules) := { round :> Round; live :> Live rules }.
Arguments depth {rules}. Arguments cell {rules}. Arguments ghost {rules}.
Arguments round {rules}. Arguments live {rules}.

Section Play.
  Context {rules : Rules} (s : Settings) (f : Context -> Q).
  Implicit Type p : Played rules.

  Definition scale p : Scale := scale_at s (depth p).
  Definition move p : Move := fst (choose rules (cell p) (scale p) (max_first p)).
  Definition guess p : Q := snd (choose rules (cell p) (scale p) (max_first p)).
  Definition signal p : bool := xorb (is_too_high (guess p) (f (context p))) (is_lie p).
  Definition outcome p := learn rules (cell p) (scale p) (move p) (guess p) (signal p).
  Definition loss p : Q := loss_of s (guess p) (f (context p)).
  Definition holds p (x : Context) : bool := same_cell s (depth p) (context p) x.

  Definition root : Live rules :=
    {| depth := 0; cell := begin rules (whole (scale_at s 0)); ghost := first_ghost rules |}.

  (* The cell after a round or, if it has split, any one of its children. *)
  Definition after p : Live rules := {|
    depth := if outcome p then depth p else (depth p + 1)%Z;
    cell := match outcome p with inl next => next | inr split => begin rules (Split_range split) end;
    ghost := next_ghost rules (ghost p) (scale p) (move p) (guess p) (signal p) (outcome p) (is_lie p) |}.

  (* The live cell at x is what the latest round whose cell held x left behind. *)
  Fixpoint live_at (history : list (Played rules)) (x : Context) : Live rules :=
    match history with
    | [] => root
    | p :: earlier => if holds p x then after p else live_at earlier x
    end.

  (* The rounds as played, latest first. *)
  Definition play_on (history : list (Played rules)) (r : Round) : list (Played rules) :=
    {| round := r; live := live_at history (context r) |} :: history.
  Definition play (game : list Round) : list (Played rules) := fold_left play_on game [].
End Play.
Arguments play : clear implicits.

Definition regret (s : Settings) (f : Context -> Q) (game : list Round) : Q :=
  total (loss s f) (play (rules_of s) s f game).
Definition bound (s : Settings) (game : list Round) : Q := regret_bound s (C game).

(* The lower bounds' game, as in lower_bounds._play *)

(* Any deterministic learner: from the earlier contexts and signals, and a context, to a guess. *)
Definition Learner := list (Context * bool) -> Context -> Q.
(* From the round, counted from 0, and the guess, to a wish to lie. *)
Definition Liar := nat -> Q -> bool.

Record Score := { lost : Q; lies : Z; heard : list (Context * bool) }.

(* f is the constant `value`, and the liar has its way while the budget lasts. *)
Definition duel (loss : Q -> Q -> Q) (learner : Learner) (contexts : list Context)
    (value : Q) (liar : Liar) (budget : Z) : Score :=
  fold_left (fun score x =>
    let q := learner (heard score) x in
    let lie := (lies score <? budget)%Z && liar (length (heard score)) q in
    {| lost := Qred (lost score + loss q value);
       lies := lies score + Z.b2z lie;
       heard := (x, xorb (is_too_high q value) lie) :: heard score |})
    contexts {| lost := 0; lies := 0; heard := [] |}.

Definition honest : Liar := fun _ _ => false.
Definition masking (top : Q) : Liar := fun _ q => needs_masking q top.
Definition flipping (coins : list bool) (value : Q) : Liar := fun t q =>
  match nth_error coins t with Some coin => xorb coin (is_too_high q value) | None => false end.
