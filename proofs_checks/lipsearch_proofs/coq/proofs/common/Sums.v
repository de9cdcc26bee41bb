(* Sums, counts, ranges and powers. *)
Require Export Tactics.

(* The library has no name for these that is both in 8.16 and not deprecated in 8.20. *)
Lemma length_app {A} (l m : list A) : length (l ++ m) = (length l + length m)%nat.
Proof. induction l; cbn; auto. Qed.
Lemma length_map {A B} (f : A -> B) l : length (map f l) = length l.
Proof. induction l; cbn; auto. Qed.
Lemma length_rev {A} (l : list A) : length (rev l) = length l.
Proof. induction l; cbn; rewrite ?last_length; auto. Qed.
Lemma length_seq n start : length (seq start n) = n.
Proof. revert start. induction n; cbn; auto. Qed.

Ltac push := repeat first
  [ rewrite inject_Z_plus in * | rewrite inject_Z_mult in * | rewrite inject_Z_opp in * | progress unfold Z.sub in * ];
  repeat match goal with
  | |- context [inject_Z (Zpos ?p)] => change (inject_Z (Zpos p)) with (Zpos p # 1) in *
  | _ : context [inject_Z (Zpos ?p)] |- _ => change (inject_Z (Zpos p)) with (Zpos p # 1) in *
  end; change (inject_Z 0) with 0 in *.
Lemma as_Q {a b : Z} : (a <= b)%Z -> a <= b. Proof. now rewrite Zle_Qle. Qed.
Lemma as_Q_strict {a b : Z} : (a < b)%Z -> a < b. Proof. now rewrite Zlt_Qlt. Qed.
Lemma as_Z (a b : Z) : a <= b -> (a <= b)%Z. Proof. now rewrite Zle_Qle. Qed.
(* Proves an inequality between whole numbers, and adds it as one between rationals. *)
Tactic Notation "know" constr(fact) "by" tactic(proof) :=
  let H := fresh "K" in assert (H : fact) by proof; apply as_Q in H.

Lemma total_nil {A} (g : A -> Q) : total g [] == 0. Proof. reflexivity. Qed.
Lemma total_cons {A} (g : A -> Q) a l : total g (a :: l) == g a + total g l.
Proof. apply Qred_correct. Qed.
Ltac sums := rewrite ?total_cons, ?total_nil in *.

Lemma total_app {A} (g : A -> Q) l l' : total g (l ++ l') == total g l + total g l'.
Proof. induction l; cbn [app]; sums; lra. Qed.
Lemma total_le {A} (g h : A -> Q) l : (forall a, In a l -> g a <= h a) -> total g l <= total h l.
Proof.
  induction l as [|a l IH]; intro H; sums; [lra|].
  apply Qplus_le_compat; auto with datatypes.
Qed.
Lemma total_plus {A} (g h : A -> Q) l : total (fun a => g a + h a) l == total g l + total h l.
Proof. induction l; sums; lra. Qed.
Lemma total_minus {A} (g h : A -> Q) l : total (fun a => g a - h a) l == total g l - total h l.
Proof. induction l; sums; lra. Qed.
Lemma total_const {A} c (l : list A) : total (fun _ => c) l == Z.of_nat (length l) * c.
Proof. induction l; cbn [length]; sums; rewrite ?Nat2Z.inj_succ; unfold Z.succ; cbn [Z.of_nat]; push; lra. Qed.
Lemma total_nonneg {A} (g : A -> Q) l : (forall a, In a l -> 0 <= g a) -> 0 <= total g l.
Proof. intro H. apply total_le in H. rewrite total_const in H. lra. Qed.
Lemma total_map {A B} (g : B -> Q) (h : A -> B) l : total g (map h l) = total (fun a => g (h a)) l.
Proof. unfold total. now rewrite map_map. Qed.

Definition when (b : bool) (x : Q) : Q := if b then x else 0.
Lemma total_filter {A} (g : A -> Q) test l : total g (filter test l) == total (fun a => when (test a) (g a)) l.
Proof. induction l as [|a l]; cbn [filter]; [reflexivity|]. sums. destruct (test a); cbn [when]; sums; lra. Qed.
Lemma count_cons {A} test (a : A) l : count test (a :: l) = (Z.b2z (test a) + count test l)%Z.
Proof. unfold count. cbn [filter]. destruct (test a); cbn [length Z.b2z]; lia. Qed.
Lemma total_when {A} test c (l : list A) : total (fun a => when (test a) c) l == count test l * c.
Proof. rewrite <- (total_filter (fun _ => c)). apply total_const. Qed.
Lemma count_range {A} test (l : list A) : (0 <= count test l <= Z.of_nat (length l))%Z.
Proof. induction l as [|a l]; [easy|]. rewrite count_cons. cbn [length]. destruct (test a); cbn [Z.b2z]; lia. Qed.
Lemma count_zero {A} test (l : list A) : count test l = 0%Z -> Forall (fun a => test a = false) l.
Proof.
  induction l as [|a l IH]; [constructor|]. rewrite count_cons. pose proof (count_range test l).
  destruct (test a) eqn:E; cbn [Z.b2z]; intro; [lia|]. constructor; auto.
Qed.
Lemma total_rev {A} (g : A -> Q) l : total g (rev l) == total g l.
Proof. induction l; cbn [rev]; rewrite ?total_app; sums; lra. Qed.
Lemma count_map {A B} test (g : A -> B) l : count test (map g l) = count (fun a => test (g a)) l.
Proof. induction l as [|a l IH]; cbn [map]; now rewrite ?count_cons, ?IH. Qed.
Lemma count_le {A} (one other : A -> bool) l : (forall a, In a l -> one a = true -> other a = true) -> (count one l <= count other l)%Z.
Proof.
  induction l as [|a l IH]; [easy|]. intro H. rewrite !count_cons. pose proof (H a (or_introl eq_refl)). specialize (IH (fun b B => H b (or_intror B))).
  destruct (one a), (other a); cbn [Z.b2z]; lia.
Qed.
Lemma count_or {A} (one other : A -> bool) l : (count (fun a => one a || other a) l <= count one l + count other l)%Z.
Proof. induction l as [|a l]; [easy|]. rewrite !count_cons. destruct (one a), (other a); cbn [Z.b2z orb]; lia. Qed.
Lemma filter_and {A} (one other : A -> bool) l :
  filter (fun a => one a && other a) l = filter other (filter one l).
Proof. induction l as [|a l IH]; cbn; [easy|]. destruct (one a); cbn; now rewrite IH. Qed.

Lemma in_range a b i : In i (range a b) <-> (a <= i < b)%Z.
Proof.
  unfold range. rewrite in_map_iff. split.
  - intros (n & <- & H). apply in_seq in H. lia.
  - exists (Z.to_nat (i - a)). rewrite in_seq. lia.
Qed.
Lemma range_empty a b : (b <= a)%Z -> range a b = [].
Proof. intro. unfold range. now replace (Z.to_nat (b - a)) with O by lia. Qed.
Lemma range_length a b : (a <= b)%Z -> Z.of_nat (length (range a b)) = (b - a)%Z.
Proof. unfold range. rewrite length_map, length_seq. lia. Qed.
Lemma range_last a b : (a <= b)%Z -> range a (b + 1) = range a b ++ [b].
Proof.
  intro. unfold range. replace (Z.to_nat (b + 1 - a)) with (S (Z.to_nat (b - a))) by lia.
  rewrite seq_S, map_app. cbn [map]. do 2 f_equal. lia.
Qed.
Lemma range_first a b : (a < b)%Z -> range a b = a :: range (a + 1) b.
Proof.
  intro. unfold range. replace (Z.to_nat (b - a)) with (S (Z.to_nat (b - (a + 1)))) by lia.
  cbn [seq map]. rewrite <- seq_shift, map_map. f_equal; [lia|]. apply map_ext. lia.
Qed.

Lemma smaller_is a b : smaller a b <= a /\ smaller a b <= b /\ (smaller a b = a \/ smaller a b = b).
Proof. unfold smaller. destruct (below b a) eqn:?; digest; repeat split; auto; lra. Qed.
Lemma larger_is a b : a <= larger a b /\ b <= larger a b /\ (larger a b = a \/ larger a b = b).
Proof. unfold larger. destruct (below a b) eqn:?; digest; repeat split; auto; lra. Qed.

Lemma best_is {A} (pick : A -> A -> A) (R : A -> A -> Prop) none items a :
  (forall x y, R (pick x y) x /\ R (pick x y) y /\ (pick x y = x \/ pick x y = y)) ->
  (forall x y z, R x y -> R y z -> R x z) ->
  In a items -> R (best pick none items) a /\ In (best pick none items) items.
Proof.
  intros P trans member. unfold best. split.
  - generalize (hd none items). induction items as [|b l IH]; [easy|]. intro z. cbn.
    destruct (P b (fold_right pick z l)) as (? & ? & _), member; subst; eauto.
  - assert (G : forall z l, In (fold_right pick z l) (z :: l)).
    { induction l as [|b l IH]; cbn in *; auto.
      destruct (P b (fold_right pick z l)) as (_ & _ & [-> | ->]); tauto. }
    destruct items as [|b l]; [easy|]. cbn [hd]. destruct (G b (b :: l)) as [<-|]; auto with datatypes.
Qed.
Lemma least_is {items a} : In a items -> best smaller 0 items <= a /\ In (best smaller 0 items) items.
Proof. apply (best_is smaller Qle); [apply smaller_is | apply Qle_trans]. Qed.
Lemma greatest_is {items a} : In a items -> a <= best larger 0 items /\ In (best larger 0 items) items.
Proof. apply (best_is larger (fun x y => y <= x)); [apply larger_is | intros; lra]. Qed.
Lemma greatest_whole_is {items a} :
  In a items -> (a <= best Z.max 0 items /\ In (best Z.max 0 items) items)%Z.
Proof. apply (best_is Z.max (fun x y => y <= x)%Z); lia. Qed.

Lemma bit_length_le n k : (0 <= n -> 0 <= k -> bit_length n <= k <-> n < 2 ^ k)%Z.
Proof.
  intros. unfold bit_length. pose proof (Z.pow_pos_nonneg 2 k). destruct (Z.eqb_spec n 0); [lia|].
  rewrite Z.abs_eq, Z.log2_lt_pow2; lia.
Qed.
Lemma bit_length_nonneg n : (0 <= bit_length n)%Z.
Proof. unfold bit_length. pose proof (Z.log2_nonneg (Z.abs n)). destruct (n =? 0)%Z; lia. Qed.
Lemma floor_lt x (n : Z) : (Qfloor x < n)%Z <-> x < n.
Proof.
  pose proof (Qfloor_le x). pose proof (Qlt_floor x). split; intro.
  - know (Qfloor x + 1 <= n)%Z by lia. lra.
  - rewrite Zlt_Qlt. lra.
Qed.
Lemma two_to k : (0 <= k -> 1 <= 2 ^ k)%Z. Proof. pose proof (Z.pow_pos_nonneg 2 k). lia. Qed.
Lemma two_to_next k : (0 <= k -> 2 ^ (k + 1) = 2 * 2 ^ k)%Z. Proof. apply Z.pow_succ_r. Qed.

Lemma power_next x n : (0 <= n)%Z -> x ^ (n + 1) == x * x ^ n.
Proof. intro. rewrite Qpower_plus' by lia. cbn. ring. Qed.
Lemma power_le x y n : 0 <= x <= y -> (0 <= n)%Z -> 0 <= x ^ n <= y ^ n.
Proof.
  intro. revert n. apply natlike_ind; [easy|]. intros n ? ?. unfold Z.succ. rewrite !power_next by easy. nra.
Qed.
Lemma root_le x u n : 0 <= u -> (1 <= n)%Z -> x ^ n <= u ^ n -> x <= u.
Proof.
  intros U N H. apply Qnot_lt_le. intro. replace n with (n - 1 + 1)%Z in H by lia. rewrite !power_next in H by lia.
  pose proof (power_le u x (n - 1) ltac:(lra) ltac:(lia)). pose proof (Qpower_0_lt x (n - 1) ltac:(lra)). nra.
Qed.
