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

(* A list or a tuple of any length. A negative index counts from the end. *)
Definition len_of {A} (items : list A) : Z := Z.of_nat (length items).
Definition item_at {A} (none : A) (items : list A) (i : Z) : A :=
  nth (Z.to_nat (if (i <? 0)%Z then i + len_of items else i)) items none.
Definition is_past_an_end {A} (items : list A) (i : Z) : bool :=
  ((i <? - len_of items) || (len_of items <=? i))%Z.
Definition repeated {A} (items : list A) (times : Z) : list A := concat (repeat items (Z.to_nat times)).
Definition enumerate {A} (items : list A) : list (Z * A) := combine (range 0 (len_of items)) items.

(* `for`: from the variables before it to those after it, or to what it returns. *)
Inductive Step (Variables' Result : Type) :=
  Continue (_ : Variables') | Break (_ : Variables') | Return (_ : Result).
Arguments Continue {_ _}. Arguments Break {_ _}. Arguments Return {_ _}.
Fixpoint loop {A V} R (turn : A -> V -> Step V R) (items : list A) (v : V) : V + R :=
  match items with
  | [] => inl v
  | a :: rest => match turn a v with Continue v => loop R turn rest v | Break v => inl v | Return r => inr r end
  end.
Fixpoint loop_raises {A V} R (turn : A -> V -> Step V R) (raises : A -> V -> bool) (items : list A) (v : V) : bool :=
  match items with
  | [] => false
  | a :: rest => raises a v || match turn a v with Continue v => loop_raises R turn raises rest v | _ => false end
  end.

(* All that is trusted of `immutables.Map`. *)
Definition Map (Value : Type) := Z -> option Value.
Definition empty_map {V} : Map V := fun _ => None.
Definition map_get {V} (m : Map V) (key : Z) : option V := m key.
Definition map_get_or {V} (m : Map V) (key : Z) (default : V) : V := match m key with Some v => v | None => default end.
Definition map_set {V} (m : Map V) (key : Z) (v : V) : Map V := fun k => if (k =? key)%Z then Some v else m k.

(* `==` on records compares their fields. *)
Class Equal (A : Type) := equals : A -> A -> bool.
#[global] Instance bool_equal : Equal bool := Bool.eqb.
#[global] Instance int_equal : Equal Z := Z.eqb.
#[global] Instance number_equal : Equal Q := equal.
#[global] Instance string_equal : Equal string := String.eqb.

(* `F[Any, Any]`: a value together with the two types that it was made for. *)
Record Erased (F : Type -> Type -> Type) := erase { First : Type; Second : Type; unerase : F First Second }.
Arguments erase {_ _ _}. Arguments First {_}. Arguments Second {_}. Arguments unerase {_}.
