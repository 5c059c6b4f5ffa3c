-- The parts of an imaginary bicycle maker. Prices are in euros, and sizes in millimetres.
CREATE TABLE frames (sku TEXT PRIMARY KEY, price INT, wheel_size INT, clearance INT, brake TEXT);
INSERT INTO frames VALUES
    ('city', 320, 622, 42, 'rim'),
    ('gravel', 690, 622, 50, 'disc'),
    ('race', 1150, 622, 30, 'disc'),
    ('trail', 840, 584, 66, 'disc');

CREATE TABLE wheels (sku TEXT PRIMARY KEY, price INT, size INT, min_tyre INT, max_tyre INT, brake TEXT);
CREATE INDEX wheels_by_fit ON wheels (size, brake);
INSERT INTO wheels VALUES
    ('classic', 140, 622, 28, 47, 'rim'),
    ('allroad', 310, 622, 28, 55, 'disc'),
    ('aero', 980, 622, 25, 32, 'disc'),
    ('enduro', 420, 584, 54, 66, 'disc');

CREATE TABLE tyres (sku TEXT PRIMARY KEY, price INT, size INT, width INT, in_stock BOOLEAN);
CREATE INDEX tyres_by_fit ON tyres (size, width);
INSERT INTO tyres VALUES
    ('slick-28', 90, 622, 28, TRUE),
    ('tour-37', 60, 622, 37, TRUE),
    ('spike-40', 130, 622, 40, FALSE),
    ('knob-47', 110, 622, 47, TRUE),
    ('mud-60', 120, 584, 60, TRUE);
