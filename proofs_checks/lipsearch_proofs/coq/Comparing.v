(* Runs the model of Game.v, so that ties.py can hold it against the Python. *)
Require Export Theorems.

Fixpoint all_alike {A B} (alike : A -> B -> bool) (ones : list A) (others : list B) : bool :=
  match ones, others with
  | [], [] => true
  | a :: ones, b :: others => alike a b && all_alike alike ones others
  | _, _ => false
  end.

Definition looked_up (table : list (Context * Q)) (x : Context) : Q :=
  match find (fun entry => all_alike equal (fst entry) x) table with Some entry => snd entry | None => 0 end.

(* Each round comes with the Python's guess, and the depth and index of its cell. *)
Definition plays_alike s table (seen : list (Round * (Q * Z * list Z))) (lost : Q) (told : Z) : bool :=
  let f := looked_up table in let game := map fst seen in
  all_alike (fun (p : Played (rules_of s)) '(_, (q, k, places)) =>
      equal (guess s p) q && (depth p =? k)%Z && all_alike Z.eqb (index s k (context p)) places)
    (rev (play (rules_of s) s f game)) seen
  && equal (regret s f game) lost && (C game =? told)%Z.

Definition scales_alike (a b : Scale) : bool :=
  let numbers sc := let c := Scale_ceiling sc in
    [Ceiling_top c; Ceiling_query_cap c; Ceiling_check_cap c; Scale_margin sc; Scale_narrow sc; inject_Z (Scale_schedule sc)] in
  let flags sc := [Ceiling_top_is_sure (Scale_ceiling sc); Scale_at_floor sc; Scale_rechecks sc] in
  all_alike equal (numbers a) (numbers b) && all_alike Bool.eqb (flags a) (flags b).

(* A learner that steps through a list of guesses, twice as far after "too high". *)
Definition scripted (guesses : list Q) : Learner := fun heard _ =>
  nth ((length heard + length (filter snd heard)) mod length guesses) guesses 0.
Definition scores (score : Score) (loss : Q) (told : Z) (signals : list bool) : bool :=
  equal (lost score) loss && (lies score =? told)%Z && all_alike Bool.eqb (rev (map snd (heard score))) signals.
