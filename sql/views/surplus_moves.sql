-- The base scenario's surplus after two parallel and two twisted moves in rates. Each bond keeps its spread.
-- run_id: as in results
-- move [text]: rise, fall, steeper or flatter.
-- short_shift [decimal]: What the move adds to the spot rates up to 2 years.
-- long_shift [decimal]: What it adds to those from 30 years. It is linear between.
-- surplus [money]: Assets less liabilities, after the move.
-- surplus_change [money]: The change from the base scenario's surplus.
FROM stored('surplus_moves')
