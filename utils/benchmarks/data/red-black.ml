type color = Red | Black
type tree = Leaf | Node of color * tree * int * bool * tree

let balance_left l k v r =
  match l with
  | Node (Red, Node (Red, c, y, vy, d), x, vx, b) ->
    Node (Red, Node (Black, c, y, vy, d), x, vx, Node (Black, b, k, v, r))
  | Node (Red, a, x, vx, Node (Red, c, y, vy, d)) ->
    Node (Red, Node (Black, a, x, vx, c), y, vy, Node (Black, d, k, v, r))
  | _ -> Node (Black, l, k, v, r)

let balance_right l k v r =
  match r with
  | Node (Red, Node (Red, c, y, vy, d), x, vx, b) ->
    Node (Red, Node (Black, l, k, v, c), y, vy, Node (Black, d, x, vx, b))
  | Node (Red, a, x, vx, Node (Red, c, y, vy, d)) ->
    Node (Red, Node (Black, l, k, v, a), x, vx, Node (Black, c, y, vy, d))
  | _ -> Node (Black, l, k, v, r)

let is_red = function Node (Red, _, _, _, _) -> true | _ -> false

let rec descend t (key : int) value =
  match t with
  | Leaf -> Node (Red, Leaf, key, value, Leaf)
  | Node (color, l, k, v, r) ->
    if key < k then
      if is_red l then balance_left (descend l key value) k v r
      else Node (color, descend l key value, k, v, r)
    else if key > k then
      if is_red r then balance_right l k v (descend r key value)
      else Node (color, l, k, v, descend r key value)
    else Node (color, l, key, value, r)

let insert t key value =
  match descend t key value with
  | Node (_, l, k, v, r) -> Node (Black, l, k, v, r)
  | Leaf -> Leaf

let rec sum_marked = function
  | Leaf -> 0
  | Node (_, l, k, v, r) -> sum_marked l + (if v then k else 0) + sum_marked r

let build n step =
  let rec next i t =
    if i < n then next (i + 1) (insert t (i * step land 0xffffffff) (i mod 10 = 0))
    else t
  in
  next 0 Leaf

let () =
  let n = int_of_string Sys.argv.(1) in
  Printf.printf "%d\n" (sum_marked (build n 1));
  Printf.printf "%d\n" (sum_marked (build n 2654435761))
