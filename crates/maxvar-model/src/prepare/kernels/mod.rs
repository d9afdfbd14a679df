//! The kernels, one to a file, and the Nyström features through which a view takes one.

// One line registers a kernel.
mod laplace;
mod rbf;

mod distances;
mod nystroem;
mod spec;

use maxvar::inventory;

pub(crate) use self::nystroem::Nystroem;
pub(crate) use self::spec::{KernelSpec, LANDMARKS, Width};

/// A positive definite function of the distance between two rows. `inventory::submit!` registers it.
#[derive(Debug)]
pub(crate) struct Kernel {
    pub name: &'static str,
    pub about: &'static str,
    /// Of the squared distance over the squared width. It is 1 at 0.
    pub value: fn(f64) -> f64,
}

inventory::collect!(Kernel);

fn find(name: &str) -> Option<&'static Kernel> {
    inventory::iter::<Kernel>().find(|kernel| kernel.name == name)
}

/// The name and formula of each kernel that [`crate::Method::kernel`] can name.
pub fn kernels() -> Vec<(&'static str, &'static str)> {
    let mut all: Vec<_> =
        inventory::iter::<Kernel>().map(|kernel| (kernel.name, kernel.about)).collect();
    all.sort_unstable();
    all
}
