(* One round of the seller and of the baselines; a MidpointQuery; and new cells. *)
Require Export Tactics.

Lemma query_halves range sc signal (next := midpoint_query range sc (midpoint range) signal) :
  is_repaired sc && is_proper range sc = true -> 2 * Scale_margin sc < len range ->
  len next - 2 * Scale_margin sc == (len range - 2 * Scale_margin sc) / 2.
Proof. subst next. intros H long. open_records. open long. open_facts. open_goal. conclude. Qed.

Lemma query_keeps range sc image v :
  is_repaired sc && is_image image sc && is_value v image && is_proper range sc = true ->
  forall y, is_value y image = true -> holds_image range (Build_Range y y) sc = true ->
  holds_image (midpoint_query range sc (midpoint range) (xorb (is_too_high (midpoint range) v) false))
    (Build_Range y y) sc = true.
Proof. intros. decide_it. Qed.

(* The seller *)

Notation seller := Build_CellWithRuns.
Definition pricing_round c sc runs image v lie m q c' :=
  (exists _ : unit, pricing_choose c sc = (m, q)) /\
  pricing_learn c sc m q (xorb (is_too_high q v) lie) = c' /\
  is_pricing_scale sc && is_image image sc && is_value v image
  && (is_well_formed_pricing c sc && surprises_have_lies (seller c sc runs image)) = true.

Lemma seller_stays_right {c sc runs image v lie m q c'} (signal := xorb (is_too_high q v) lie) :
  pricing_round c sc runs image v lie m q c' ->
  pricing_learn_raises c sc m q signal = false /\
  is_well_formed_pricing c' sc
  && surprises_have_lies (seller c' sc (Runs_after runs lie (pricing_is_surprised sc m q signal)) image) = true /\
  pricing_loss q v <= Ceiling_top (Scale_ceiling sc) /\
  (pricing_is_surprised sc m q signal = true -> Runs_is_corrupted runs || lie = true).
Proof. subst signal. intro H. decide_round H. Qed.

Lemma costly_sale_is_paid {c sc runs image v lie m q c'} : pricing_round c sc runs image v lie m q c' ->
  let surprise := pricing_is_surprised sc m q (xorb (is_too_high q v) lie) in
  let left := costly_sales_ahead (seller c' sc (Runs_after runs lie surprise) image) in
  (0 <= left /\
   Z.b2z (Move_beq m EXPLOIT && below (cheap_sale_loss sc) (pricing_loss q v)) + left
   <= costly_sales_ahead (seller c sc runs image) + if lie then costly_sales_per_lie sc else 0)%Z.
Proof. intro H. decide_round H. Qed.

(* The baselines *)

Notation baseline_state c sc image := (Build_BaselineCell c sc image false false).
Definition is_close c sc image :=
  holds_image (unchecked_Cell_range c) image sc && at_most (len (unchecked_Cell_range c)) (2 * Scale_narrow sc).
Definition unchecked_round c sc image v lie m q o :=
  (exists _ : unit, unchecked_choose_absolute c sc = (m, q)) /\
  unchecked_learn_absolute c sc m q (xorb (is_too_high q v) lie) = o /\
  is_absolute_scale sc && is_image image sc && is_value v image
  && (is_proper (unchecked_Cell_range c) sc && has_room_unchecked c sc) = true.

Lemma unchecked_stays_sound {c sc image v lie m q o} : unchecked_round c sc image v lie m q o ->
  unchecked_learn_absolute_raises c sc m q (xorb (is_too_high q v) lie) = false /\
  match o with
  | inl c' => is_proper (unchecked_Cell_range c') sc && has_room_unchecked c' sc = true
  | inr split => is_proper (Split_range split) sc && at_most (2 * Scale_margin sc) (len (Split_range split)) = true
  end.
Proof. intro H. decide_round H. Qed.

Lemma unchecked_stays_close {c sc image v m q o} : unchecked_round c sc image v false m q o ->
  is_close c sc image = true ->
  absolute_loss q v <= unchecked_round_loss sc /\
  match o with
  | inl c' => is_close c' sc image = true
  | inr split => holds_image (Split_range split) image sc && below (len (Split_range split)) (Scale_narrow sc) = true
  end.
Proof. intros H ?. decide_round H. Qed.

Lemma unchecked_round_is_paid {c sc image v m q o} : unchecked_round c sc image v false m q o ->
  is_close c sc image && equal (Scale_narrow sc) (4 * Scale_margin sc) && negb (Scale_at_floor sc) = true ->
  absolute_loss q v + match o with inl c' => unchecked_potential (baseline_state c' sc image) | inr _ => 0 end
    <= unchecked_potential (baseline_state c sc image).
Proof. intros H ?. decide_round H. Qed.

Definition unchecked_sale c sc image v lie m q c' :=
  (exists _ : unit, unchecked_choose_pricing c sc = (m, q)) /\
  unchecked_learn_pricing c sc m q (xorb (is_too_high q v) lie) = c' /\
  is_pricing_scale sc && is_image image sc && is_value v image && is_proper (unchecked_Cell_range c) sc = true.

Lemma unchecked_sale_is_right {c sc image v lie m q c'} : unchecked_sale c sc image v lie m q c' ->
  unchecked_learn_pricing_raises c sc m q (xorb (is_too_high q v) lie) = false /\
  is_proper (unchecked_Cell_range c') sc = true /\
  (holds_image (unchecked_Cell_range c) image sc && negb lie = true ->
   holds_image (unchecked_Cell_range c') image sc = true /\
   pricing_loss q v <= if Move_beq m SEARCH then Ceiling_top (Scale_ceiling sc) else cheap_sale_loss sc).
Proof. intro H. decide_round H. Qed.
