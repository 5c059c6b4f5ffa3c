//! Object types, settings, state and the life of objects.

use std::sync::Mutex;

use super::*;
use crate::declaration::{Form, Kind, Known, Port};

/// What has been dropped, in order, after the name of its hotel.
static DROPPED: Mutex<Vec<(String, String)>> = Mutex::new(Vec::new());

fn dropped(hotel: &str) -> Vec<String> {
    DROPPED.lock().unwrap().iter().filter(|entry| entry.0 == hotel).map(|entry| entry.1.clone()).collect()
}

#[tenon_sdk::plugin]
mod hotel {
    use std::path::PathBuf;
    use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

    use tenon_sdk::{Answer, Interval, Known, Set};

    #[state]
    struct Hotel {
        name: String,
        plans: Option<PathBuf>,
        floors: AtomicI64,
    }

    #[open]
    fn open(
        /// What it is called.
        name: String,
        plans: Option<PathBuf>,
        floors: Option<i64>,
    ) -> Result<Hotel, &'static str> {
        assert!(name != "Overlook", "haunted");
        if name.is_empty() {
            Err("it needs a name")
        } else {
            Ok(Hotel { name, plans, floors: floors.unwrap_or(1).into() })
        }
    }

    #[refresh]
    fn build_a_floor(hotel: &Hotel) {
        assert!(hotel.floors.fetch_add(1, Relaxed) < 2, "too tall");
    }

    impl Drop for Hotel {
        fn drop(&mut self) {
            super::DROPPED.lock().unwrap().push((self.name.clone(), "hotel".into()));
            assert!(self.name != "Fawlty", "it will not close");
        }
    }

    /// Where guests sleep.
    #[object]
    struct Room {
        #[key]
        number: i64,
        #[attribute]
        view: Option<String>,
        hotel: String,
    }

    impl Drop for Room {
        fn drop(&mut self) {
            super::DROPPED.lock().unwrap().push((self.hotel.clone(), self.number.to_string()));
            assert!(self.number != 113, "unlucky");
        }
    }

    #[object]
    struct Guest(String);

    #[key(name = "number")]
    fn passport(this: &Guest) -> &str {
        &this.0
    }

    #[attachment(of = "number", gives = "this")]
    fn guest(value: String) -> Guest {
        Guest(value)
    }

    #[attribute]
    fn floor(this: &Room) -> i64 {
        this.number / 100
    }

    #[attachment(of = "Room.number", gives = "this")]
    fn room(value: i64, hotel: &Hotel) -> Room {
        Room { number: value, view: (value % 2 == 0).then(|| "sea".into()), hotel: hotel.name.clone() }
    }

    #[finder]
    fn rooms(hotel: &Hotel, floor: Known<i64>) -> Set<Room> {
        let floors = (1..=hotel.floors.load(Relaxed)).filter(|it| floor.allows(it));
        floors.flat_map(|floor| [1, 2].map(|door| room(100 * floor + door, hotel))).collect()
    }

    #[constraint(of = "Room", gives = "floor")]
    fn floors(hotel: &Hotel) -> Interval<i64> {
        Interval::new(1, hotel.floors.load(Relaxed))
    }

    #[attachment]
    fn faces(this: &Room, other: &Room) -> bool {
        this.number + 1 == other.number
    }

    #[attachment(of = "faces", gives = "other.floor")]
    fn same_floor(#[at(this.floor)] floor: i64, value: bool) -> Answer<i64> {
        if value { Answer::Value(floor) } else { Answer::CannotTell }
    }

    #[attachment]
    fn numbers(rooms: Set<&Room>) -> Set<i64> {
        rooms.iter().map(|room| room.number).collect()
    }

    #[attachment]
    fn plans(hotel: &Hotel) -> Answer<String> {
        Answer::or_no_value(hotel.plans.as_ref().map(|path| path.display().to_string()))
    }
}

fn hotel(name: &str) -> Declaration {
    try_open("hotel", &[("name", name)]).unwrap()
}

#[test]
fn types_are_declared() {
    let plugin = hotel("Ritz");
    let [room, guest] = &*plugin.types else { panic!() };
    assert_eq!((&*room.name, &*room.doc, room.key, guest.key), ("Room", "Where guests sleep.", Some(0), Some(0)));
    let names: Vec<_> = room.attributes.iter().map(|&it| &plugin.relations[it].name).collect();
    assert_eq!(names, ["number", "view", "floor"]);
    let number = &plugin.relations[guest.attributes[0]];
    assert_eq!((number.owner, number.methods.len(), number.variables[1].1), (Some(1), 2, Kind::Text));
    let owner = |name| plugin.relations.iter().find(|relation| relation.name == name).unwrap().owner;
    assert_eq!([owner("faces"), owner("numbers")], [Some(0), None]);
    let floor = |variable, form| Port { variable, attribute: Some(2), form };
    assert_eq!(method(&plugin, "rooms").reads, [floor(0, Form::Known)]);
    assert_eq!(method(&plugin, "floors").gives, floor(0, Form::Interval));
    assert_eq!(method(&plugin, "same_floor").gives, floor(1, Form::One));
}

#[test]
fn objects_come_back_to_their_own_instance_and_type() {
    let (plugin, other) = (hotel("Savoy"), hotel("Savoy"));
    let [first, second] = [101, 102].map(|number| object(&plugin, "room", &[int(number)]));
    assert_eq!(ask(&plugin, "faces", &[first.clone(), second.clone()]), "true");
    assert_eq!([&first, &second].map(|room| ask(&plugin, "view", std::slice::from_ref(room))), ["NoValue", "\"sea\""]);
    let both = [&first, &second].map(|room| if let Input::One(room) = room { room.clone() } else { panic!() });
    assert_eq!(ask(&plugin, "numbers", &[Input::Set(both.into())]), "[(101, 102)]");
    assert!(ask(&other, "floor", &[first]).contains("another plugin or instance"));
    assert!(ask(&plugin, "floor", &[object(&plugin, "guest", &[text("X1")])]).contains("another type"));
}

#[test]
fn objects_are_dropped_once_and_before_their_instance() {
    let plugin = hotel("Fawlty");
    let [kept, unlucky] = [101, 113].map(|number| object(&plugin, "room", &[int(number)]));
    drop((kept.clone(), unlucky, plugin));
    assert_eq!(dropped("Fawlty"), ["113"]);
    drop(kept);
    assert_eq!(dropped("Fawlty"), ["113", "101", "hotel"]);
}

#[test]
fn each_instance_has_its_own_state_to_refresh() {
    let (plugin, other) = (hotel("Plaza"), hotel("Plaza"));
    let rooms = |plugin| ask(plugin, "rooms", &[Input::Known(Known::default().into())]);
    (plugin.refresh)().unwrap();
    assert_eq!([rooms(&plugin), rooms(&other)], ["{101, 102, 201, 202}", "{101, 102}"]);
    assert!((plugin.refresh)().unwrap_err().starts_with("panicked: too tall"));
}

#[test]
fn settings_are_checked_and_paths_start_at_the_folder() {
    let settings = super::super::built(hotel::builder()).unwrap().settings();
    let settings: Vec<_> = settings.iter().map(|it| (&*it.name, &*it.doc, it.is_required)).collect();
    assert_eq!(settings, [("name", "What it is called.", true), ("plans", "", false), ("floors", "", false)]);
    let plugin = try_open("hotel", &[("plans", "a.svg"), ("name", "Adlon")]).unwrap();
    assert_eq!(ask(&plugin, "plans", &[]), format!("{:?}", Path::new("models").join("a.svg")));
    let cases: [(&[_], _); 6] = [
        (&[], "the setting `name` is required"),
        (&[("nam", "a")], "there is no setting `nam`; it takes `name`, `plans`, `floors`"),
        (&[("name", "a"), ("name", "b")], "the setting `name` is given twice"),
        (&[("name", "a"), ("floors", "two")], "the setting `floors` must be an integer, not \"two\""),
        (&[("name", "")], "it needs a name"),
        (&[("name", "Overlook")], "panicked: haunted"),
    ];
    for (settings, expected) in cases {
        let cause = try_open("hotel", settings).err().unwrap();
        assert!(cause.starts_with(expected), "{cause}");
    }
}
