(* Linear forms, and decision trees that test their signs, as in potentials/forms.py. *)
Require Export Simplex.

Record Form := { numerators : Vector; denominator : positive }.
Definition value_of (form : Form) (point : list Q) : Q := apply_to (numerators form) point * (1 # denominator form).
Definition denotes point form (q : Q) := value_of form point == q.
Definition number (point : list Q) (place : nat) : Q := nth place point 0.

Definition nothing := Build_Form [] 1.
Definition unknown (place : nat) := Build_Form (repeat 0%Z place ++ [1%Z]) 1.
Definition times (factor : Q) (f : Form) := Build_Form (map (Z.mul (Qnum factor)) (numerators f)) (Qden factor * denominator f).
Definition plus (f g : Form) : Form :=
  let '(_, (p, q)) := Pos.ggcd (denominator f) (denominator g) in
  Build_Form (mix (Zpos q) (numerators f) (Zpos p) (numerators g)) (denominator f * q).
Definition minus f g := plus f (times (-1) g).

Section Denotes.
  Variable x : list Q.
  Lemma nothing_denotes : denotes x nothing 0. Proof. easy. Qed.
  Lemma unknown_denotes i : denotes x (unknown i) (number x i).
  Proof.
    unfold denotes, value_of, number. cbn [unknown numerators denominator]. rewrite Qmult_1_r. generalize x.
    induction i; intros [|a y]; cbn [repeat app apply_to hd tl nth]; rewrite ?IHi; unfold inject_Z; try lra. destruct i; cbn [nth]; lra.
  Qed.
  Lemma times_denotes k f a : denotes x f a -> denotes x (times k f) (k * a).
  Proof.
    unfold denotes, value_of. intros <-. cbn [times numerators denominator]. rewrite apply_scaled, !Qmake_Qdiv, Pos2Z.inj_mul, inject_Z_mult.
    destruct k as (n, p). cbn [Qnum Qden]. rewrite (Qmake_Qdiv n p). now field.
  Qed.
  Lemma plus_denotes f g a b : denotes x f a -> denotes x g b -> denotes x (plus f g) (a + b).
  Proof.
    unfold denotes, value_of, plus. intros <- <-. pose proof (Pos.ggcd_correct_divisors (denominator f) (denominator g)) as E.
    destruct (Pos.ggcd _ _) as (c, (p, q)), E as (-> & ->). cbn [numerators denominator].
    rewrite apply_mix, !Qmake_Qdiv, !Pos2Z.inj_mul, !inject_Z_mult. now field.
  Qed.
  Lemma denotes_equal f a b : denotes x f a -> a == b -> denotes x f b.
  Proof. unfold denotes. now intros ->. Qed.
  Lemma minus_denotes f g a b : denotes x f a -> denotes x g b -> denotes x (minus f g) (a - b).
  Proof. intros F G%(times_denotes (-1)). apply (denotes_equal _ _ _ (plus_denotes _ _ _ _ F G)). lra. Qed.
  Lemma opposite_denotes f a : denotes x f a -> denotes x (times (-1) f) (- a).
  Proof. intros F%(times_denotes (-1)). apply (denotes_equal _ _ _ F). lra. Qed.
  Lemma product_denotes k f a : denotes x f a -> denotes x (times k f) (a * k).
  Proof. intros F%(times_denotes k). apply (denotes_equal _ _ _ F). lra. Qed.
  Lemma quotient_denotes k f a : denotes x f a -> denotes x (times (/ k) f) (divide a k).
  Proof. intros F%(product_denotes (/ k)). apply (denotes_equal _ _ _ F). symmetry. apply Qred_correct. Qed.
  Lemma zero_denotes a : Qeq_bool 0 a = true -> denotes x nothing a.
  Proof. intros ?%Qeq_bool_iff. now apply (denotes_equal _ 0). Qed.

  Lemma sign_of f a : denotes x f a -> Qle_bool 0 (apply_to (numerators f) x) = Qle_bool 0 a.
  Proof. unfold denotes, value_of. intro. assert (0 < 1 # denominator f) by easy. apply eq_true_iff_eq. rewrite !Qle_bool_iff. split; intro; nra. Qed.
End Denotes.

(* Finds the form of a term that is built from the point's numbers and closed constants. *)
Ltac find_form := lazymatch goal with
  | |- denotes _ _ (number _ _) => apply unknown_denotes
  | |- denotes ?x _ ?term => lazymatch term with
    | context [x] => lazymatch term with
      | _ + _ => apply plus_denotes
      | _ - _ => apply minus_denotes
      | - _ => apply opposite_denotes
      | divide _ _ => apply quotient_denotes
      | ?a * _ => lazymatch a with context [x] => apply product_denotes | _ => apply times_denotes end
      end; find_form
    | _ => apply zero_denotes; reflexivity
    end
  end.

(* The form with those of `place` put for its unknowns. *)
Fixpoint combined (weights : Vector) (place : list Form) : Form :=
  match weights, place with
  | 0%Z :: weights, _ :: place => combined weights place
  | a :: weights, f :: place => plus (times (inject_Z a) f) (combined weights place)
  | _, _ => nothing
  end.
Definition substituted (place : list Form) (f : Form) := times (1 # denominator f) (combined (numerators f) place).
Lemma substituted_denotes x place y f : Forall2 (denotes x) place y -> denotes x (substituted place f) (value_of f y).
Proof.
  intro all. apply product_denotes. generalize (numerators f). induction all as [|g q place y G _ IH]; intro v.
  - replace (combined v []) with nothing by now destruct v as [|[]]. apply (denotes_equal _ _ 0); [easy|]. induction v; cbn [apply_to hd tl]; lra.
  - destruct v as [|[] v]; cbn [combined apply_to hd tl]; auto using plus_denotes, times_denotes, nothing_denotes.
    apply (denotes_equal _ _ _ _ (IH v)). unfold inject_Z. lra.
Qed.

Inductive Tree (A : Type) := Leaf (_ : A) | Test (_ : Form) (yes no : Tree A).
Arguments Leaf {A}. Arguments Test {A}.
Fixpoint leaf_at {A} (tree : Tree A) (point : list Q) : A :=
  match tree with
  | Leaf a => a
  | Test f yes no => if Qle_bool 0 (value_of f point) then leaf_at yes point else leaf_at no point
  end.

(* Runs the check at each leaf that a point of the cone may reach. *)
Fixpoint at_leaves {A} (tree : Tree A) (check : A -> Cone -> bool) (cone : Cone) : bool :=
  match tree with
  | Leaf a => check a cone
  | Test f yes no => on_both_sides (numerators f) (fun side => if side then at_leaves yes check else at_leaves no check) cone
  end.
Lemma at_its_leaf {A} (tree : Tree A) check x : passes (at_leaves tree check) x -> passes (check (leaf_at tree x)) x.
Proof.
  induction tree as [|f yes ? no ?]; [easy|]. intros H%(on_its_side (numerators f) (fun side => if side then _ else _)).
  rewrite (sign_of x f _ (Qeq_refl _)) in H. cbn [leaf_at]. destruct (Qle_bool _ _); auto.
Qed.

Lemma passed {check cone x} : contains cone x -> check cone = true -> passes check x.
Proof. now exists cone. Qed.

(* The form's value at the point that the cone keeps. Nothing is proved of it. *)
Definition inner_value (cone : Cone) (f : Form) : Q := dot (numerators f) (tl (inner_point cone)) # denominator f.

Definition by_sign (f : Form) := at_leaves (Test f (Leaf true) (Leaf false)).
Lemma by_its_sign f check x a : passes (by_sign f check) x -> denotes x f a -> passes (check (Qle_bool 0 a)) x.
Proof. unfold denotes. intros H%at_its_leaf E. cbn [leaf_at] in H. rewrite E in H. now destruct (Qle_bool 0 a). Qed.

Definition is_nonnegative (f : Form) := by_sign f (fun side _ => side).
Lemma nonnegative_is f x a : passes (is_nonnegative f) x -> denotes x f a -> 0 <= a.
Proof. intros H E. destruct (by_its_sign _ _ _ _ H E) as (_ & _ & ?). now apply Qle_bool_iff. Qed.

(* Runs the check where all the forms are at least 0. *)
Fixpoint assuming (forms : list Form) (check : Cone -> bool) : Cone -> bool :=
  match forms with [] => check | f :: rest => by_sign f (fun side => if side then assuming rest check else fun _ => true) end.
Lemma assumed forms check x : passes (assuming forms check) x -> Forall (fun f => exists a, denotes x f a /\ 0 <= a) forms -> passes check x.
Proof.
  intros H all. induction all as [|f rest (a & E & P%Qle_bool_iff) _ IH]; [easy|]. apply IH.
  pose proof (by_its_sign _ _ _ _ H E) as next. now rewrite P in next.
Qed.
