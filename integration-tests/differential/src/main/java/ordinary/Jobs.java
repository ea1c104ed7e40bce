package ordinary;

import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import java.io.IOException;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.atomic.AtomicInteger;
import net.javacrumbs.shedlock.core.LockProvider;
import net.javacrumbs.shedlock.spring.annotation.SchedulerLock;
import org.quartz.Job;
import org.quartz.JobBuilder;
import org.quartz.JobExecutionContext;
import org.quartz.Scheduler;
import org.quartz.SimpleScheduleBuilder;
import org.quartz.TriggerBuilder;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.task.ThreadPoolTaskSchedulerCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.scheduling.annotation.SchedulingConfigurer;
import org.springframework.scheduling.config.ScheduledTaskRegistrar;
import org.springframework.scheduling.support.ScheduledTaskObservationContext;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** Jobs of every sort, which note each run with its thread and lock, each error and each observation. */
@EnableAsync
@EnableScheduling
@RestController
public class Jobs implements SchedulingConfigurer {

    private static final Set<String> NOTES = new ConcurrentSkipListSet<>();
    private static final Map<String, AtomicInteger> COUNTS = new ConcurrentHashMap<>();
    private static final ThreadLocal<Boolean> LOCKED = ThreadLocal.withInitial(() -> false);
    private static final int SUBJECTS = 12;
    private static final int TIMES = 3;

    @Scheduled(fixedDelay = 50)
    public void plain() {
        note("plain");
    }

    @Scheduled(cron = "* * * * * *")
    @SchedulerLock(name = "locked")
    public void locked() {
        note("locked");
    }

    @Scheduled(fixedRate = 50)
    public void failing() throws IOException {
        throw new IOException("no paper");
    }

    @Async
    @Scheduled(fixedDelay = 50)
    public void elsewhere() {
        note("async");
    }

    @Scheduled(fixedDelay = 50)
    public Mono<Void> reactive() {
        return Mono.fromRunnable(() -> note("reactive"));
    }

    @Override
    public void configureTasks(ScheduledTaskRegistrar registrar) {
        AtomicInteger asked = new AtomicInteger();
        registrar.addTriggerTask(() -> note("task"), context -> asked.incrementAndGet() > TIMES ? null : Instant.now());
    }

    @GetMapping("/jobs")
    public String notes() throws InterruptedException {
        for (int i = 0;
                i < 600
                        && (COUNTS.size() < SUBJECTS
                                || COUNTS.values().stream().anyMatch(count -> count.get() < TIMES));
                i++) {
            Thread.sleep(50);
        }
        return "the task ran " + COUNTS.get("task") + " times\n" + String.join("\n", NOTES);
    }

    @Bean
    static LockProvider locks() {
        return configuration -> {
            LOCKED.set(true);
            return Optional.of(LOCKED::remove);
        };
    }

    @Bean
    static ThreadPoolTaskSchedulerCustomizer errors() {
        return scheduler -> scheduler.setErrorHandler(error -> note("error " + error));
    }

    @Bean
    static ObservationHandler<ScheduledTaskObservationContext> observations() {
        return new ObservationHandler<>() {
            @Override
            public boolean supportsContext(Observation.Context context) {
                return context instanceof ScheduledTaskObservationContext;
            }

            @Override
            public void onStop(ScheduledTaskObservationContext context) {
                note("observation " + context.getLowCardinalityKeyValues() + " under "
                        + context.getParentObservation());
            }
        };
    }

    @Bean
    static ApplicationRunner quartzJob(Scheduler quartz) {
        return arguments -> quartz.scheduleJob(
                JobBuilder.newJob(Invoices.class).build(),
                TriggerBuilder.newTrigger()
                        .withSchedule(SimpleScheduleBuilder.simpleSchedule()
                                .withIntervalInMilliseconds(50)
                                .repeatForever())
                        .build());
    }

    private static void note(String subject) {
        int count =
                COUNTS.computeIfAbsent(subject, unused -> new AtomicInteger()).get() + 1;
        if (count <= TIMES) {
            NOTES.add(subject + " on " + Thread.currentThread().getName().replaceAll("\\d", "")
                    + (LOCKED.get() ? " with the lock" : ""));
        }
        COUNTS.get(subject).incrementAndGet();
    }

    public static class Invoices implements Job {

        @Override
        public void execute(JobExecutionContext context) {
            note("quartz");
        }
    }
}
