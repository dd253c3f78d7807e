type tree = Leaf | Node of tree * int * tree * int

let height = function Leaf -> 0 | Node (_, _, _, h) -> h

let node l k r =
  let hl = height l and hr = height r in
  Node (l, k, r, (if hl >= hr then hl else hr) + 1)

let rotate_right l k r =
  match l with
  | Node (a, x, b, _) when height a >= height b -> node a x (node b k r)
  | Node (a, x, Node (c, y, d, _), _) -> node (node a x c) y (node d k r)
  | _ -> failwith "unbalanced"

let rotate_left l k r =
  match r with
  | Node (a, x, b, _) when height b >= height a -> node (node l k a) x b
  | Node (Node (c, y, d, _), x, b, _) -> node (node l k c) y (node d x b)
  | _ -> failwith "unbalanced"

let balance l k r =
  let hl = height l and hr = height r in
  if hl > hr + 1 then rotate_right l k r
  else if hr > hl + 1 then rotate_left l k r
  else Node (l, k, r, (if hl >= hr then hl else hr) + 1)

let rec insert t (key : int) =
  match t with
  | Leaf -> Node (Leaf, key, Leaf, 1)
  | Node (l, k, r, _) ->
    if key < k then balance (insert l key) k r
    else if key > k then balance l k (insert r key)
    else t

let rec least t above =
  match t with Leaf -> above | Node (l, k, _, _) -> least l k

let () =
  let n = int_of_string Sys.argv.(1) in
  let rec next i t versions =
    if i > n then versions
    else
      let grown = insert t (i * 2654435761 land 0xffffffff) in
      next (i + 1) grown (if i mod 5 = 0 then grown :: versions else versions)
  in
  let survey sum t = sum + height t + least t 0 in
  Printf.printf "%d\n" (List.fold_left survey 0 (next 1 Leaf []))
