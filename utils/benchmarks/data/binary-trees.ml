type tree = Tip | Fork of tree * tree

let rec grow depth seed =
  if depth = 0 || seed < 0 then Fork (Tip, Tip)
  else Fork (grow (depth - 1) seed, grow (depth - 1) (seed + 1))

let rec count = function Tip -> 0 | Fork (l, r) -> 1 + count l + count r

let churn depth rounds =
  let sum = ref 0 in
  for i = 0 to rounds - 1 do
    sum := !sum + count (grow depth i)
  done;
  !sum

let () =
  let deepest = int_of_string Sys.argv.(1) in
  let lasting = grow deepest 0 in
  Printf.printf "%d\n" (count lasting);
  for half = 2 to deepest / 2 do
    let depth = 2 * half in
    Printf.printf "%d %d\n" depth (churn depth (1 lsl (deepest - depth + 4)))
  done;
  Printf.printf "%d\n" (count (Fork (lasting, grow deepest 1)))
