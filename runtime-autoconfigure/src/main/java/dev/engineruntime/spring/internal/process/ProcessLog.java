package dev.engineruntime.spring.internal.process;

import dev.engineruntime.internal.text.Text;
import dev.engineruntime.spring.internal.timer.TimerThread;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/** Logs a process's output from a queue, and drops lines rather than let a slow log block the process. */
final class ProcessLog {

    private static final int BACKLOG = 4096;

    private final Logger log;
    private final String id;
    private final AtomicLong dropped = new AtomicLong();
    private final ThreadPoolExecutor writer;

    ProcessLog(String id) {
        this.id = Text.oneLine(id);
        this.log = LoggerFactory.getLogger("dev.engineruntime.process." + this.id);
        CustomizableThreadFactory threads = new CustomizableThreadFactory("engine-" + this.id + "-log-");
        threads.setDaemon(true);
        this.writer = new ThreadPoolExecutor(
                0,
                1,
                1,
                TimeUnit.SECONDS,
                new LinkedBlockingQueue<>(BACKLOG),
                threads,
                (line, full) -> dropped.incrementAndGet());
    }

    /** A daemon thread that is named for the process. */
    Thread thread(String job, Runnable work) {
        return TimerThread.daemon("engine-" + id + "-" + job, work);
    }

    void line(String text) {
        if (log.isInfoEnabled()) {
            writer.execute(() -> write(text));
        }
    }

    void warn(String text) {
        writer.execute(() -> log.warn("[{}] {}", id, Text.oneLine(text)));
    }

    private void write(String text) {
        if (dropped.get() > 0 && writer.getQueue().isEmpty()) {
            log.warn("[{}] {} lines came faster than the log took them, and were dropped", id, dropped.getAndSet(0));
        }
        log.info("[{}] {}", id, Text.oneLine(Text.message(text)));
    }
}
