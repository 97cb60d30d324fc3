//! The two opaque types. A system lends each of its groups out as a solver with a lock of its own,
//! and a call on the system takes all those locks too.

use std::ops::{Deref, DerefMut};

use super::guard::Handle;
use super::loans::Loan;
use super::lock::{Lock, WriteGuard};
use crate::error::{Error, Kind, Result, try_vec};
use crate::os::sharing::for_groups;
use crate::solver::Solver;
use crate::system::System;

/// What a host may change in one group. Any call that is not here is refused.
const ALLOWED_ON_A_GROUP: [&str; 15] = [
    "set_moments",
    "set_coefficients",
    "set_ordinates",
    "set_speed",
    "set_source",
    "set_source_callback",
    "set_boundary",
    "set_inflow",
    "set_inflow_callback",
    "set_half_range_isotropic",
    "set_half_range_beam",
    "set_half_range_ordinates",
    "set_half_range_callback",
    "set_albedo",
    "set_tvb",
];

/// What to do in place of a call that a group refuses.
fn remedy(call: &str) -> String {
    match call {
        "destroy" => "it is freed by kershaw_system_destroy".into(),
        "set_absorption"
        | "set_scattering"
        | "set_absorption_callback"
        | "set_scattering_callback"
        | "set_phase_function"
        | "set_phase_series"
        | "set_henyey_greenstein"
        | "set_laplace_beltrami" => "its medium comes from kershaw_system_set_material".into(),
        "set_mesh" | "set_time" | "set_closure" | "set_integrator" | "set_cfl" | "set_max_step"
        | "set_step_limit" | "set_monitor" | "set_timed_monitor" | "set_threads" | "set_path"
        | "reset_tallies" | "copy" | "get_stable_step" | "step" | "step_by" | "advance"
        | "set_step_tolerance" | "solve_steady" => format!("use kershaw_system_{call}"),
        "advance_to_steady_state" | "solve_layers" => "use kershaw_system_solve_steady".into(),
        "set_geometry" => "a system takes its geometry from its model".into(),
        "set_exchange" => "a system cannot be split; use kershaw_system_set_threads".into(),
        _ => "use a kershaw_system_ call, or kershaw_clone for a solver of its own".into(),
    }
}

enum Place {
    Own(Box<Solver>),
    /// In a system, which renews the pointer whenever it may have moved its groups.
    Lent(*mut Solver),
}

// SAFETY: it stands for a `Solver`, and the lock that holds it guards that solver too.
unsafe impl Send for Place {}
unsafe impl Sync for Place {}

/// The solver at a place whose lock is held.
struct HeldSolver<G>(G);

impl<G: Deref<Target = Place>> Deref for HeldSolver<G> {
    type Target = Solver;

    fn deref(&self) -> &Solver {
        match &*self.0 {
            Place::Own(solver) => solver,
            // SAFETY: the system can neither be changed nor destroyed while this lock is held.
            Place::Lent(solver) => unsafe { &**solver },
        }
    }
}

impl<G: DerefMut<Target = Place>> DerefMut for HeldSolver<G> {
    fn deref_mut(&mut self) -> &mut Solver {
        match &mut *self.0 {
            Place::Own(solver) => solver,
            // SAFETY: the system cannot even be read while this lock is held for writing.
            Place::Lent(solver) => unsafe { &mut **solver },
        }
    }
}

/// A solver: a mesh, a problem and its solution at one time. Opaque.
pub struct kershaw_solver {
    place: Lock<Place>,
    is_lent: bool,
}

impl Handle for kershaw_solver {
    type Object = Solver;
    const NAME: &str = "the solver";

    fn new(solver: Solver) -> Result<Self> {
        Ok(Self { place: Lock::new(Place::Own(Box::new(solver))), is_lent: false })
    }

    fn try_read(&self) -> Result<Option<impl Deref<Target = Solver>>> {
        Ok(self.place.try_read().map(HeldSolver))
    }

    fn try_write(&self) -> Result<Option<impl DerefMut<Target = Solver>>> {
        Ok(self.place.try_write().map(HeldSolver))
    }

    fn is_busy(&self) -> bool {
        self.place.is_held()
    }

    #[inline]
    fn check_allowed(&self, function: &str) -> Result<()> {
        if self.is_lent { check_allowed_on_a_group(function) } else { Ok(()) }
    }
}

fn check_allowed_on_a_group(function: &str) -> Result<()> {
    let call = function.trim_start_matches("kershaw_");
    if ALLOWED_ON_A_GROUP.contains(&call) {
        return Ok(());
    }
    let message = format!("the solver is a group, borrowed from a system; {}", remedy(call));
    Err(Error::new(Kind::Unsupported, message))
}

/// Energy groups on one mesh, which scattering and fission couple. Opaque.
pub struct kershaw_system {
    /// First, so that it ends before the groups do.
    _loan: Loan,
    system: Lock<System>,
    /// They never move, and their number never changes.
    pub(super) groups: Vec<kershaw_solver>,
}

/// A system's lock with those of all its groups.
struct SystemGuard<G, H> {
    system: G,
    _groups: Vec<H>,
}

impl<G: Deref<Target = System>, H> Deref for SystemGuard<G, H> {
    type Target = System;

    fn deref(&self) -> &System {
        &self.system
    }
}

struct Writing<'a> {
    system: WriteGuard<'a, System>,
    groups: Vec<WriteGuard<'a, Place>>,
}

impl Deref for Writing<'_> {
    type Target = System;

    fn deref(&self) -> &System {
        &self.system
    }
}

impl DerefMut for Writing<'_> {
    fn deref_mut(&mut self) -> &mut System {
        &mut self.system
    }
}

impl Drop for Writing<'_> {
    fn drop(&mut self) {
        let first = self.system.groups.as_mut_ptr();
        for (group, place) in self.groups.iter_mut().enumerate() {
            **place = Place::Lent(first.wrapping_add(group));
        }
    }
}

impl kershaw_system {
    /// All groups' locks, or none.
    fn lock_groups<'a, H>(
        &'a self,
        lock: fn(&'a Lock<Place>) -> Option<H>,
    ) -> Result<Option<Vec<H>>> {
        let mut held = try_vec(self.groups.len())?;
        held.extend(self.groups.iter().map_while(|group| lock(&group.place)));
        Ok((held.len() == self.groups.len()).then_some(held))
    }
}

impl Handle for kershaw_system {
    type Object = System;
    const NAME: &str = "the system";

    fn new(mut system: System) -> Result<Self> {
        let first = system.groups.as_mut_ptr();
        let groups = for_groups(system.groups.len(), |group| {
            let place = Lock::new(Place::Lent(first.wrapping_add(group)));
            Ok(kershaw_solver { place, is_lent: true })
        })?;
        Ok(Self { _loan: Loan::new(&groups), system: Lock::new(system), groups })
    }

    fn try_read(&self) -> Result<Option<impl Deref<Target = System>>> {
        let Some(system) = self.system.try_read() else { return Ok(None) };
        Ok(self.lock_groups(Lock::try_read)?.map(|_groups| SystemGuard { system, _groups }))
    }

    fn try_write(&self) -> Result<Option<impl DerefMut<Target = System>>> {
        let Some(system) = self.system.try_write() else { return Ok(None) };
        Ok(self.lock_groups(Lock::try_write)?.map(|groups| Writing { system, groups }))
    }

    fn is_busy(&self) -> bool {
        self.system.is_held() || self.groups.iter().any(Handle::is_busy)
    }
}
