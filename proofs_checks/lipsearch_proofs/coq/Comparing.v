(* What ties.py needs to hold Game.v against the Python. *)
Require Export Game.

Fixpoint all_alike {A B} (alike : A -> B -> bool) (ones : list A) (others : list B) : bool :=
  match ones, others with
  | [], [] => true
  | a :: ones, b :: others => alike a b && all_alike alike ones others
  | _, _ => false
  end.

(* A learner that steps through a list of guesses, twice as far after "too high". *)
Definition scripted (guesses : list Q) : Strategy := fun heard _ =>
  nth ((length heard + length (filter snd heard)) mod length guesses) guesses 0.
Definition scores (score : Score) (loss : Q) (told : Z) (signals : list bool) : bool :=
  equal (lost score) loss && (lies score =? told)%Z && all_alike Bool.eqb (rev (map snd (heard score))) signals.
