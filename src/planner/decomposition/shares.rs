//! Shares of work that follow what pays. The work is counted and not timed, so the choices are the same on every machine.

/// What is left of an earlier turn's gain and work after each new turn.
const MEMORY: f64 = 0.7;

/// One way to spend work.
#[derive(Clone, Debug)]
struct Account {
    /// Its share when nothing pays, against the others'.
    least_share: f64,
    work: f64,
    /// Its work so far, with each turn divided by the share that it had then.
    due: f64,
    recent_gain: f64,
    recent_work: f64,
}

#[derive(Clone, Debug)]
pub struct Shares {
    accounts: Vec<Account>,
}

impl Shares {
    /// The least shares should sum to less than 1. The rest goes by the recent gain for each unit of work.
    pub fn new(least_shares: impl IntoIterator<Item = f64>) -> Self {
        let account = |least_share| Account { least_share, work: 0.0, due: 0.0, recent_gain: 0.0, recent_work: 0.0 };
        Self { accounts: least_shares.into_iter().map(account).collect() }
    }

    fn share(&self, index: usize) -> f64 {
        let rate = |account: &Account| account.recent_gain / account.recent_work.max(1.0);
        let (rates, least): (f64, f64) =
            (self.accounts.iter().map(rate).sum(), self.accounts.iter().map(|it| it.least_share).sum());
        let own = &self.accounts[index];
        if rates > 0.0 { own.least_share + (1.0 - least) * rate(own) / rates } else { own.least_share / least }
    }

    /// Of the candidates, each with the work that its next turn should take: the one that is furthest behind.
    pub fn next(&mut self, candidates: &[(usize, f64)]) -> Option<usize> {
        let finish = |&(index, work): &(usize, f64)| self.accounts[index].due + work / self.share(index);
        let (chosen, _) = *candidates.iter().min_by(|a, b| finish(a).total_cmp(&finish(b)))?;
        // One that could not have worked saves up no claim.
        let now = self.accounts[chosen].due;
        for (index, account) in self.accounts.iter_mut().enumerate() {
            if candidates.iter().all(|&(candidate, _)| candidate != index) {
                account.due = account.due.max(now);
            }
        }
        Some(chosen)
    }

    pub fn record(&mut self, index: usize, gain: f64, work: f64) {
        let account = &mut self.accounts[index];
        account.work += work;
        account.recent_gain = MEMORY * account.recent_gain + gain;
        account.recent_work = MEMORY * account.recent_work + work;
        self.accounts[index].due += work / self.share(index);
    }

    pub fn work(&self, index: usize) -> f64 {
        self.accounts[index].work
    }
}
