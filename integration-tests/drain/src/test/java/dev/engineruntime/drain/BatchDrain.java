package dev.engineruntime.drain;

import dev.engineruntime.DrainParticipant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.batch.core.BatchStatus;
import org.springframework.batch.core.job.JobExecution;
import org.springframework.batch.core.listener.JobExecutionListener;
import org.springframework.batch.core.repository.JobRepository;

/** Stops this process's executions after their current chunk. Make it a bean, and a listener of each job. */
class BatchDrain implements DrainParticipant, JobExecutionListener {

    private final Map<Long, JobExecution> running = new ConcurrentHashMap<>();
    private final JobRepository repository;
    private volatile boolean refusing;

    BatchDrain(JobRepository repository) {
        this.repository = repository;
    }

    @Override
    public void beforeJob(JobExecution execution) {
        running.put(execution.getId(), execution);
        if (refusing) {
            execution.setStatus(BatchStatus.STOPPING);
        }
    }

    @Override
    public void afterJob(JobExecution execution) {
        if (!refusing) {
            running.remove(execution.getId());
        }
    }

    @Override
    public void refuse() {
        refusing = true;
        running.values().stream().filter(JobExecution::isRunning).forEach(it -> it.setStatus(BatchStatus.STOPPING));
    }

    // An execution is stored only after afterJob, so the repository has the last word.
    @Override
    public int inFlight() {
        running.values()
                .removeIf(it -> !it.isRunning()
                        && !repository.getJobExecution(it.getId()).isRunning());
        return running.size();
    }

    @Override
    public void resume() {
        refusing = false;
    }
}
