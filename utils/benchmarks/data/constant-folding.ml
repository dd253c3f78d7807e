type expr = Variable of int | Constant of int | Add of expr * expr | Multiply of expr * expr

let wrap n = n land 0xfffffff

let rec generate depth seed =
  let left = wrap (seed * 1103515245 + 12345) in
  let right = wrap (left * 1103515245 + 12345) in
  let choice = (left asr 16) land 3 in
  if depth = 0 then if choice = 0 then Variable (right land 7) else Constant right
  else if choice = 0 then Multiply (generate (depth - 1) left, generate (depth - 1) right)
  else Add (generate (depth - 1) left, generate (depth - 1) right)

let rec add a b =
  match a, b with
  | Constant m, Constant n -> Constant (wrap (m + n))
  | Constant m, Add (Constant n, rest) -> Add (Constant (wrap (m + n)), rest)
  | Constant _, _ -> Add (a, b)
  | _, Constant _ -> add b a
  | _, Add ((Constant _ as c), rest) -> add c (add a rest)
  | _ -> Add (a, b)

let multiply a b =
  match a, b with
  | Constant m, Constant n -> Constant (wrap (m * n))
  | _ -> Multiply (a, b)

let rec fold e =
  match e with
  | Add (a, b) -> add (fold a) (fold b)
  | Multiply (a, b) -> multiply (fold a) (fold b)
  | _ -> e

let rec evaluate = function
  | Variable i -> i + 2
  | Constant n -> n
  | Add (a, b) -> wrap (evaluate a + evaluate b)
  | Multiply (a, b) -> wrap (evaluate a * evaluate b)

let () =
  let depth = int_of_string Sys.argv.(1) and rounds = int_of_string Sys.argv.(2) in
  for round = 0 to rounds - 1 do
    let e = generate depth round in
    let before = evaluate e in
    Printf.printf "%d %d\n" before (evaluate (fold e))
  done
