//! [`JobQueue`] runs the jobs on the card one at a time, in the order in which they were asked for.

use alloc::collections::VecDeque;
use core::time::Duration;

use barelcd_protocol::{Cause, Remark, Reply, cause};
use barelcd_storage::{Progress, Storage, Task};

use super::jobs::JobOutput;

const MAX_JOBS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct JobId(u32);

/// A job that has ended, and its result.
type EndedJob = (JobId, Result<JobOutput, Cause>);

#[derive(Default)]
pub(crate) struct JobQueue {
    waiting: VecDeque<(JobId, Task<JobOutput>)>,
    /// The replies of the latest jobs, for the connections that wait for them.
    replies: VecDeque<(JobId, Result<Reply, Cause>)>,
    last_id: u32,
}

impl JobQueue {
    pub fn push(&mut self, task: Task<JobOutput>) -> Result<JobId, Cause> {
        if self.waiting.len() == MAX_JOBS {
            return Err(cause!("the SD card is busy; try again"));
        }
        self.last_id = self.last_id.wrapping_add(1);
        self.waiting.push_back((JobId(self.last_id), task));
        Ok(JobId(self.last_id))
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Runs the first job for one time slice. Returns when to poll again, and the job's result if it has ended.
    pub fn poll(&mut self, storage: &Storage) -> Option<(Duration, Option<EndedJob>)> {
        let result = match storage.poll(&mut self.waiting.front_mut()?.1) {
            Progress::Pending(delay) => return Some((delay, None)),
            Progress::Done(Ok(JobOutput::Refused(cause))) => Err(cause),
            Progress::Done(result) => result.map_err(|error| cause!("{error}")),
        };
        let (id, _) = self.waiting.pop_front()?;
        let reply = match &result {
            Ok(JobOutput::Notes(notes)) => Ok(Reply::Remarks(
                notes.iter().cloned().map(Remark::Note).collect(),
            )),
            Ok(_) => Ok(Reply::DONE),
            Err(cause) => Err(cause.clone()),
        };
        self.replies.truncate(2 * MAX_JOBS);
        self.replies.push_front((id, reply));
        Some((Duration::ZERO, Some((id, result))))
    }

    /// Returns the reply of a job, once it has ended.
    pub fn reply(&self, id: JobId) -> Option<Result<Reply, Cause>> {
        if self.waiting.iter().any(|(waiting, _)| *waiting == id) {
            return None;
        }
        let reply = self.replies.iter().find(|(ended, _)| *ended == id);
        Some(reply.map_or_else(
            || Err(cause!("the result is no longer known")),
            |(_, reply)| reply.clone(),
        ))
    }
}
