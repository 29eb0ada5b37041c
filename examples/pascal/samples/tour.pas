(* Every construct of ISO 7185, in each of its spellings. }
PROGRAM Tour(input, output);
LABEL 0, 9999;
CONST
  size = 8; low = -size; half = +0.5; tiny = 1E-9; huge = 6.02e+23;
  quote = ''''; remark = '{ no comment *)';
TYPE
  colour = (red, green, blue);
  span = low..size; digit = 0..9; letter = 'a'..'z'; hue = colour;
  link = ^node; alias = @node;
  grid = packed array (.1..size, colour.) of array [Boolean] of real;
  palette = set of colour; log = packed file of span; nothing = record end;
  node = record
    next, last: link;
    case kind: colour of
      red: ();
      green, blue: (weight: real; case Boolean of true: (c: char;); false: (););
  end;
VAR
  i, j: integer; x: real; p: link; g: grid; s: palette; f: log;
  endless, iffy, to2: Boolean;

function Even(n: integer): Boolean; forward;
procedure BeginWorkEnd; begin end;
function Even; begin Even := not odd(n) end;
function Zero: integer; begin Zero := 0 end;

procedure Apply(function test(n: integer): Boolean; procedure act;
                var rows: array [a..b: integer; c..d: colour] of array [e..h: Boolean] of real;
                name: packed array [first..final: integer] of char);
  procedure Inner; begin act; end;
begin
  if test(a) then Inner
end;

Begin {} (**) (*)*) { ** } (* { (* *)
  0: BEGINWORKEND;
  i := -size + 2 * (j - 1) div 3 mod 4; x := i / 2e3;
  endless := (i < j) or (i <= j) and not not (i > j) or (i >= j) or (p <> nil);
  iffy := i in [1..2, i..j, 7]; s := (..); s := [] + (.red.);
  g(.1, red.)[true] := p^.next@.weight; f^ := 1;
  if iffy then if endless then i := 1 else i := 2 else;
  case i of 1, -2: ; size: goto 9999; end;
  case quote of 'a': begin end end;
  repeat i := i - 1; until i = Zero;
  while Even(i) do for j := size downto 1 do for i := 1 to j do;
  with p^, next^, last^ do kind := red;
  Apply(Even, BeginWorkEnd, g, 'name');
  writeln(output, x:10:2, i:size + 1, remark);
  9999:
End.
