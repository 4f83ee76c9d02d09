//! The mouse.

use ttyproof_vterm::{MouseAction, MouseEvent, Position, Scope, Search};

use super::input::input;
use super::screen::{Purpose, await_part, find, reach};
use crate::driver::{Driver, Step};
use crate::error::{ErrorKind, Evidence, Fault, Place, Result};
use crate::mouse::{Gesture, Mouse, Target};
use crate::observer::InputEvent;
use crate::waiting::Goal;

pub(crate) async fn mouse(driver: &mut Driver, place: Place, mouse: Mouse) -> Result<()> {
    let step = Step::input(place, mouse.to_string());
    let outcome = perform(driver, &mouse).await;
    driver.finish(step, outcome)
}

pub(crate) async fn mouse_in(
    driver: &mut Driver,
    place: Place,
    gesture: Mouse,
    scope: Scope,
) -> Result<()> {
    mouse(driver, place, gesture.or_in(&scope)).await
}

async fn perform(driver: &mut Driver, mouse: &Mouse) -> Result<(), Fault> {
    let (gesture, button, modifiers) = Gesture::of(mouse);
    let (press, release) = (MouseAction::Press(button), MouseAction::Release(button));
    let [start, end] = Gesture::scopes(mouse);
    let events = match gesture {
        Gesture::Click(target) => {
            let at = locate(driver, Some(target), start).await?;
            vec![(press, at), (release, at)]
        }
        Gesture::Down(target) => vec![(press, locate(driver, Some(target), start).await?)],
        Gesture::Up(target) => vec![(release, locate(driver, Some(target), start).await?)],
        Gesture::Move(target) => {
            vec![(
                MouseAction::Move(driver.pointer.held),
                locate(driver, Some(target), start).await?,
            )]
        }
        Gesture::Drag(from, to) => {
            let (from, to) =
                (locate(driver, Some(from), start).await?, locate(driver, Some(to), end).await?);
            vec![(press, from), (MouseAction::Move(Some(button)), to), (release, to)]
        }
        Gesture::Scroll(direction, notches, target) => {
            let notch = (
                MouseAction::Press(direction.button()),
                locate(driver, target.as_ref(), start).await?,
            );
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
async fn locate(
    driver: &Driver,
    target: Option<&Target>,
    scope: &Scope,
) -> Result<Position, Fault> {
    let size = driver.size();
    let middle = Position { row: (size.rows() - 1) / 2, col: (size.cols() - 1) / 2 };
    let position = match target {
        Some(Target::Text(pattern)) => {
            scope.check(size)?;
            let search = Search::new(pattern.clone(), scope.clone());
            return Ok(find(driver, &search, Purpose::Aim).await?.found.middle());
        }
        Some(Target::Cell(cell)) if *scope != Scope::new() => {
            return cell_in(driver, Some(*cell), scope).await;
        }
        None if *scope != Scope::new() => return cell_in(driver, None, scope).await,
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

/// A cell counted from the scope's top left, or else its middle.
async fn cell_in(
    driver: &Driver,
    cell: Option<Position>,
    scope: &Scope,
) -> Result<Position, Fault> {
    let scope = scope.for_cells(driver.size(), false)?;
    let (area, size) = await_part(driver, &scope, |state| {
        let screen = state.view.screen()?;
        Ok(scope.area(&screen).ok().map(|area| (area, screen.size())))
    })
    .await?;
    let (top, left) = (area.rows.start, area.cols.start);
    let (row, col) = match cell {
        Some(cell) => (top + i32::from(cell.row), left + i32::from(cell.col)),
        None => ((top.max(0) + area.rows.end - 1).div_euclid(2), (left + area.cols.end - 1) / 2),
    };
    let position = u16::try_from(row)
        .ok()
        .zip(u16::try_from(col).ok())
        .map(|(row, col)| Position { row, col });
    position.filter(|it| area.has(row, col) && size.contains(*it)).ok_or_else(|| {
        let cell = cell.map_or("the middle".to_owned(), |it| it.to_string());
        let what = format!("{cell} is outside the visible part of the scope `{scope}`");
        Fault { evidence: Evidence::Scope(scope), ..Fault::new(ErrorKind::Invalid, what) }
    })
}
