package ordinary;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/** Threads, a pool and a timer in private fields, which die on request, and handlers for what they throw. */
@RestController
class HandMade {

    private final Victim plain = new Victim();
    private final Victim guarded = new Victim();
    private final Victim grouped = new Victim();
    private final Victim late = new Victim();
    private final Victim ofTimer = new Victim();
    private final Victim ofPool = new Victim();

    private final Thread reader = new Thread(plain, "reader");
    private final Thread writer = new Thread(guarded, "writer");
    private final Thread member = new Thread(new Group(), grouped, "member");
    private final Thread sweeper = new Thread(late, "sweeper");
    private final Timer timer = new Timer("timer", true);
    private final ScheduledThreadPoolExecutor pool = new ScheduledThreadPoolExecutor(1);
    private final Future<?> periodic = pool.scheduleWithFixedDelay(ofPool::check, 0, 20, MILLISECONDS);

    HandMade(@Value("${early-handler:false}") boolean earlyHandler) {
        if (earlyHandler) {
            Thread.setDefaultUncaughtExceptionHandler(printing("early default"));
        }
        writer.setUncaughtExceptionHandler(printing("writer's"));
        for (Thread thread : new Thread[] {reader, writer, member, sweeper}) {
            thread.start();
        }
        timer.schedule(
                new TimerTask() {
                    @Override
                    public void run() {
                        ofTimer.check();
                    }
                },
                0,
                20);
    }

    /** Answers with all that is printed meanwhile. The pauses let many readings find each thread first. */
    @PostMapping("/deaths")
    String deaths() throws InterruptedException {
        PrintStream standard = System.err;
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        Thread.sleep(1000);
        System.setErr(new PrintStream(printed, true, UTF_8));
        try {
            plain.end();
            guarded.end();
            grouped.end();
            ofTimer.end();
            endPeriodicTask();
            // As crash reporters do, it passes on to the handler that it has replaced.
            Thread.UncaughtExceptionHandler replaced = Thread.getDefaultUncaughtExceptionHandler();
            Thread.setDefaultUncaughtExceptionHandler((thread, cause) -> {
                printing("late default").uncaughtException(thread, cause);
                if (replaced != null) {
                    replaced.uncaughtException(thread, cause);
                }
            });
            Thread.sleep(500);
            late.end();
        } finally {
            System.setErr(standard);
        }
        return printed.toString(UTF_8);
    }

    private void endPeriodicTask() throws InterruptedException {
        ofPool.doomed.complete(null);
        try {
            periodic.get();
        } catch (ExecutionException thrown) {
            System.err.println("The pool's task threw " + thrown.getCause() + ", and its queue holds "
                    + pool.getQueue().size());
        }
    }

    private static Thread.UncaughtExceptionHandler printing(String name) {
        return (thread, cause) -> System.err.println("The " + name + " handler got " + thread.getName() + ": " + cause);
    }

    private static final class Group extends ThreadGroup {

        Group() {
            super("group");
        }

        @Override
        public void uncaughtException(Thread thread, Throwable cause) {
            printing("group's").uncaughtException(thread, cause);
            super.uncaughtException(thread, cause);
        }
    }

    private static final class Victim implements Runnable {

        final CompletableFuture<Void> doomed = new CompletableFuture<>();
        private final CompletableFuture<Thread> dying = new CompletableFuture<>();

        @Override
        public void run() {
            try {
                while (true) {
                    check();
                    Thread.sleep(20);
                }
            } catch (InterruptedException interrupted) {
                System.err.println("Interrupted");
            }
        }

        void check() {
            if (doomed.isDone()) {
                dying.complete(Thread.currentThread());
                throw new IllegalStateException("broken");
            }
        }

        void end() throws InterruptedException {
            doomed.complete(null);
            dying.join().join();
        }
    }
}
