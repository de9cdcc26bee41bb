(* What Python's operators and built-ins mean. An int is a Z, and an exact number a Q. *)
From Coq Require Export Bool String List ZArith QArith Qround.
Export ListNotations.
Open Scope Q_scope.

Definition at_most (a b : Q) : bool := Qle_bool a b.
Definition below (a b : Q) : bool := negb (Qle_bool b a).
Definition equal (a b : Q) : bool := Qeq_bool a b.

(* a / b in lowest terms, which keeps the numbers of a long game short. *)
Definition divide (a b : Q) : Q := Qred (a / b).
Definition floor_divide (a b : Q) : Z := Qfloor (a / b).
Definition smaller (a b : Q) : Q := if below b a then b else a.
Definition larger (a b : Q) : Q := if below a b then b else a.
Definition size (a : Q) : Q := if below a 0 then - a else a.
Definition bit_length (n : Z) : Z := if (n =? 0)%Z then 0%Z else (Z.log2 (Z.abs n) + 1)%Z.

Definition range (start stop : Z) : list Z :=
  map (fun i => (start + Z.of_nat i)%Z) (seq 0 (Z.to_nat (stop - start))).
Definition sum (terms : list Q) : Q := fold_right (fun a b => Qred (a + b)) 0 terms.
Definition whole_sum (terms : list Z) : Z := fold_right Z.add 0%Z terms.

(* min or max of a list that is not empty. *)
Definition best {A} (pick : A -> A -> A) (none : A) (items : list A) : A :=
  fold_right pick (hd none items) items.
