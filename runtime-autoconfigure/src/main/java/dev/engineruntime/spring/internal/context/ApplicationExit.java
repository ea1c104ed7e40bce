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

    /** The time allowed, beyond the shutdown budget, for destroying beans and running the JVM's shutdown hooks. */
    Duration LAST_STEPS = Duration.ofSeconds(10);

    void exit(int code);

    /** Call it on a thread of its own: {@code System.exit} on one that the shutdown waits for would deadlock. */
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

    /** Closes the context and exits the JVM. It halts the JVM if that outlasts the budget plus {@link #LAST_STEPS}. */
    static void closeAndExitWithin(Duration budget, ConfigurableApplicationContext context) {
        try {
            new TimerThread("engine-halt")
                    .after(budget.plus(LAST_STEPS), () -> Runtime.getRuntime().halt(CODE));
        } finally {
            ((ApplicationExit) System::exit).closeAndExit(context);
        }
    }
}
