let rec is_safe column distance = function
  | [] -> true
  | other :: rest ->
    if column = other || column = other + distance || column = other - distance then false
    else is_safe column (distance + 1) rest

let rec add_queen column board found =
  if column = 0 then found
  else if is_safe column 1 board then add_queen (column - 1) board ((column :: board) :: found)
  else add_queen (column - 1) board found

let rec add_row n boards found =
  match boards with [] -> found | board :: rest -> add_row n rest (add_queen n board found)

let rec solve n rows = if rows = 0 then [[]] else add_row n (solve n (rows - 1)) []

let () =
  let n = int_of_string Sys.argv.(1) in
  Printf.printf "%d\n" (List.length (solve n n))
