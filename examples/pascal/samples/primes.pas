program Primes(output);
{ Prints the primes below a limit, eight to a line. }

const limit = 200;

var
  composite: array [2..limit] of Boolean;
  n, found: integer;

procedure StrikeMultiples(prime: integer);
var multiple: integer;
begin
  multiple := prime * prime;
  while multiple <= limit do
  begin
    composite[multiple] := true;
    multiple := multiple + prime
  end
end;

begin
  found := 0;
  for n := 2 to limit do composite[n] := false;
  for n := 2 to limit do
    if not composite[n] then
    begin
      StrikeMultiples(n);
      found := found + 1;
      if found mod 8 = 0 then writeln(n:5) else write(n:5)
    end;
  writeln
end.
