type term =
  | Number of int
  | X
  | Sum of term * term
  | Product of term * term
  | Power of term * int
  | Exp of term
  | Sin of term
  | Cos of term

let rec sum a b =
  match a, b with
  | Number m, Number n -> Number (m + n)
  | Number 0, _ -> b
  | Number _, _ -> Sum (a, b)
  | _, Number _ -> sum b a
  | _ -> Sum (a, b)

let rec product a b =
  match a, b with
  | Number 0, _ -> a
  | Number 1, _ -> b
  | Number m, Number n -> Number (m * n)
  | Number m, Product (Number n, d) -> product (Number (m * n)) d
  | Number _, _ -> Product (a, b)
  | _, Number _ -> product b a
  | _ -> Product (a, b)

let rec derive t =
  match t with
  | Number _ -> Number 0
  | X -> Number 1
  | Sum (a, b) -> sum (derive a) (derive b)
  | Product (a, b) -> sum (product (derive a) b) (product a (derive b))
  | Power (a, n) -> product (product (Number n) (Power (a, n - 1))) (derive a)
  | Exp a -> product t (derive a)
  | Sin a -> product (Cos a) (derive a)
  | Cos a -> product (product (Number (-1)) (Sin a)) (derive a)

let rec size = function
  | Number _ | X -> 1
  | Sum (a, b) | Product (a, b) -> 1 + size a + size b
  | Power (a, _) | Exp a | Sin a | Cos a -> 1 + size a

let () =
  let order = int_of_string Sys.argv.(1) in
  let rec next i t =
    Printf.printf "%d %d\n" i (size t);
    if i < order then next (i + 1) (derive t)
  in
  next 0 (Product (Product (Exp (Product (X, X)), Sin X), Power (Sum (Number 1, X), -1)))
