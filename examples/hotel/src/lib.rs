//! The rooms of a hotel as the values of variables.

/// The rooms of a hotel.
#[tenon_sdk::plugin]
pub mod hotel {
    use tenon_sdk::{Answer, Interval, Known, Set};

    #[state]
    struct Hotel {
        floors: i64,
    }

    #[open]
    fn open(
        /** How many floors it has. */
        floors: i64,
    ) -> Result<Hotel, &'static str> {
        if (1..=200).contains(&floors) { Ok(Hotel { floors }) } else { Err("a hotel has 1 to 200 floors") }
    }

    #[object]
    struct Room {
        #[attribute]
        floor: i64,
        #[attribute]
        door: i64,
    }

    #[key]
    fn number(this: &Room) -> i64 {
        100 * this.floor + this.door
    }

    #[finder]
    fn rooms(hotel: &Hotel, floor: Known<i64>) -> Set<Room> {
        let floors = (1..=hotel.floors).filter(|candidate| floor.allows(candidate));
        floors.flat_map(|floor| (1..=20).map(move |door| Room { floor, door })).collect()
    }

    #[constraint(gives = "floor")]
    fn floors(hotel: &Hotel) -> Interval<i64> {
        Interval::new(1, hotel.floors)
    }

    /// Whether two rooms share a wall.
    #[attachment]
    fn adjoins(this: &Room, other: &Room) -> bool {
        this.floor == other.floor && this.door.abs_diff(other.door) == 1
    }

    #[attachment(of = "adjoins", gives = "other.floor")]
    fn same_floor(#[at(this.floor)] floor: Interval<i64>, value: bool) -> Answer<Interval<i64>> {
        if value { Answer::Value(floor) } else { Answer::CannotTell }
    }
}
