package dev.engineruntime.spring.internal.context;

import dev.engineruntime.spring.internal.timer.TimerThread;
import java.time.Duration;
import org.springframework.boot.ExitCodeEvent;
import org.springframework.context.ConfigurableApplicationContext;

/** How a {@code shutdown} escalation and the last resort end the process. */
@FunctionalInterface
public interface ApplicationExit {

    /** EX_SOFTWARE in sysexits.h. */
    int CODE = 70;

    /** What the destruction of beans and the JVM's shutdown hooks get, beyond the shutdown's own budget. */
    Duration LAST_STEPS = Duration.ofSeconds(10);

    void exit(int code);

    /** Runs on a thread of its own: {@code System.exit} on one that the shutdown waits for would deadlock. */
    default void closeAndExit(ConfigurableApplicationContext context) {
        try {
            if (context.isActive() && context.isRunning()) {
                context.publishEvent(new ExitCodeEvent(context, CODE));
            }
        } finally {
            context.close();
            exit(CODE);
        }
    }

    /** The same on the real process, which is halted if its close or a shutdown hook outlasts the budget. */
    static void closeAndExitWithin(Duration budget, ConfigurableApplicationContext context) {
        try {
            new TimerThread("engine-halt")
                    .after(budget.plus(LAST_STEPS), () -> Runtime.getRuntime().halt(CODE));
        } finally {
            ((ApplicationExit) System::exit).closeAndExit(context);
        }
    }
}
