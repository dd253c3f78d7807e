let rec random n seed rest =
  if n = 0 then rest
  else random (n - 1) ((seed * 1103515245 + 12345) land 0x7fffffff) (seed :: rest)

let rec deal l left right =
  match l with [] -> (left, right) | x :: rest -> deal rest right (x :: left)

let rec merge (xs : int list) ys =
  match xs, ys with
  | [], _ -> ys
  | _, [] -> xs
  | x :: xt, y :: yt -> if x <= y then x :: merge xt ys else y :: merge xs yt

let rec sort l =
  match l with
  | [] | [_] -> l
  | _ ->
    let a, b = deal l [] [] in
    merge (sort a) (sort b)

let rec digest l sum =
  match l with [] -> sum | x :: rest -> digest rest ((sum * 31 + x) land 0xffffffff)

let () =
  let n = int_of_string Sys.argv.(1) and rounds = int_of_string Sys.argv.(2) in
  let sum = ref 0 in
  for round = 0 to rounds - 1 do
    sum := digest (sort (random n round [])) !sum
  done;
  Printf.printf "%d\n" !sum
