//! The sizes in a selector such as `bags-12:m=30:t=5`.

use anyhow::{Context, Result, bail};

/// Sets `m` and `t` to what `selector` says of them.
pub(crate) fn resize(selector: &str, m: &mut usize, t: &mut usize) -> Result<()> {
    let mut parts = selector.split(':');
    let name = parts.next().unwrap_or_default();
    for part in parts {
        let (size, value) = match part.split_once('=') {
            Some(("m", value)) => (&mut *m, value),
            Some(("t", value)) => (&mut *t, value),
            _ => bail!("`{name}` takes `:m=` and `:t=`, not `:{part}`"),
        };
        let value = value.parse().ok().filter(|&value| value > 0);
        *size = value.with_context(|| format!("`{part}` needs a positive number"))?;
    }
    Ok(())
}
