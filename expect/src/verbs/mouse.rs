//! The mouse.

use ttyproof_vterm::{MouseAction, MouseEvent, Position, Style};

use super::input::input;
use super::screen::{find, reach};
use crate::driver::{Driver, Step};
use crate::error::{ErrorKind, Fault, Place, Result};
use crate::mouse::{Gesture, Mouse, Target};
use crate::observer::InputEvent;
use crate::waiting::Goal;

pub(crate) async fn mouse(driver: &mut Driver, place: Place, mouse: Mouse) -> Result<()> {
    let step = Step::input(place, mouse.to_string());
    let outcome = perform(driver, &mouse).await;
    driver.finish(step, outcome)
}

async fn perform(driver: &mut Driver, mouse: &Mouse) -> Result<(), Fault> {
    let (gesture, button, modifiers) = Gesture::of(mouse);
    let (press, release) = (MouseAction::Press(button), MouseAction::Release(button));
    let events = match gesture {
        Gesture::Click(target) => {
            let at = locate(driver, Some(target)).await?;
            vec![(press, at), (release, at)]
        }
        Gesture::Down(target) => vec![(press, locate(driver, Some(target)).await?)],
        Gesture::Up(target) => vec![(release, locate(driver, Some(target)).await?)],
        Gesture::Move(target) => {
            vec![(MouseAction::Move(driver.pointer.held), locate(driver, Some(target)).await?)]
        }
        Gesture::Drag(from, to) => {
            let (from, to) = (locate(driver, Some(from)).await?, locate(driver, Some(to)).await?);
            vec![(press, from), (MouseAction::Move(Some(button)), to), (release, to)]
        }
        Gesture::Scroll(direction, notches, target) => {
            let notch =
                (MouseAction::Press(direction.button()), locate(driver, target.as_ref()).await?);
            vec![notch; usize::from(*notches)]
        }
    };
    for (index, (action, position)) in events.into_iter().enumerate() {
        let event = MouseEvent { action, position, modifiers };
        match input(driver, InputEvent::Mouse(event), |modes| modes.encode_mouse(event)).await {
            // The press may have ended the program, or its interest in the mouse.
            Err(fault)
                if index > 0
                    && action == release
                    && matches!(fault.kind, ErrorKind::Ended | ErrorKind::Invalid) => {}
            sent => sent?,
        }
        driver.pointer.follow(action, position);
        // Where nothing was sent, the modes are still those that left it out.
        let modes = driver.link.with(|state| state.view.terminal().modes());
        if modes.encode_mouse(event).is_ok_and(|bytes| bytes.is_empty()) {
            driver.pointer.note_unreported(mouse, action, modes.mouse_tracking);
        }
    }
    Ok(())
}

/// A person aims at a finished screen.
async fn locate(driver: &Driver, target: Option<&Target>) -> Result<Position, Fault> {
    let size = driver.link.with(|state| state.view.terminal().size());
    let middle = Position { row: (size.rows() - 1) / 2, col: (size.cols() - 1) / 2 };
    let position = match target {
        Some(Target::Text(pattern)) => {
            return Ok(find(driver, pattern, Style::PLAIN, false).await?.found.middle());
        }
        Some(Target::Cell(position)) => *position,
        None => {
            driver.pointer.position.filter(|position| size.contains(*position)).unwrap_or(middle)
        }
    };
    if !size.contains(position) {
        return Err(Fault::new(
            ErrorKind::Invalid,
            format!("{position} is outside the {size} screen"),
        ));
    }
    reach(driver, Goal::SETTLED).await.map(|()| position)
}
