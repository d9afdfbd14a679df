//! Fits without their test against chance, which is a second fit and which no peer makes.

use std::ops::ControlFlow;

use anyhow::Result;
use maxvar_model::{Context, Fitted, Method, Settings, Views};

pub fn fit_untested(views: &Views, settings: &Settings) -> Result<Fitted> {
    let mut method = Method::from(settings);
    method.check = Some(false);
    Ok(method.check(Context::default())?.fit(views, &mut |_| ControlFlow::Continue(()))?)
}
