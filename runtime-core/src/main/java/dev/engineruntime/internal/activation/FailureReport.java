package dev.engineruntime.internal.activation;

import dev.engineruntime.internal.config.ModuleSettings;
import dev.engineruntime.internal.loop.DecisionLoop;
import dev.engineruntime.internal.loop.Message;
import dev.engineruntime.internal.loop.OutOfMemoryBackoff;
import dev.engineruntime.internal.loop.Timer;
import dev.engineruntime.internal.model.FailureCause;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Carries a failure from any thread to the loop, also with a full heap or a nearly full stack.
 *
 * <p>Reading an exception runs its own code, which may block or fail. So the bare exception goes first, in a message
 * that was made in advance, and is enough to end the activation if what was read from it never follows.
 */
abstract class FailureReport extends Message {

    private static final Duration TIME_TO_READ = Duration.ofSeconds(1);

    private final DecisionLoop loop;
    private final ModuleSettings settings;
    private final Message reading = new Reading();
    private volatile @Nullable Throwable thrown;
    private volatile @Nullable FailureCause cause;
    private Timer unread = Timer.NONE;

    FailureReport(DecisionLoop loop, ModuleSettings settings) {
        this.loop = loop;
        this.settings = settings;
    }

    /** The decision that takes the failure. */
    protected abstract void deliver(FailureCause read);

    /**
     * Of failures that are on their way together, the first counts.
     *
     * @param waitsOutFullHeap whether to wait for a full heap to ease, which only the runtime's own threads may
     */
    final void send(Throwable failure, boolean waitsOutFullHeap) {
        if (thrown == null) {
            thrown = failure;
        }
        loop.post(reading);
        try {
            FailureCause read = read(failure, waitsOutFullHeap);
            if (thrown != null && cause == null) {
                cause = read;
            }
        } catch (VirtualMachineError noRoom) {
            // The failure is reported with its type and no message.
        }
        loop.post(this);
    }

    @Override
    protected final void decide() {
        FailureCause read = cause;
        Throwable bare = thrown;
        thrown = null;
        cause = null;
        unread = unread.cancel();
        if (read != null) {
            deliver(read);
        } else if (bare != null) {
            deliver(FailureCause.unread(bare, settings));
        }
    }

    private FailureCause read(Throwable failure, boolean waitsOutFullHeap) {
        while (true) {
            try {
                return FailureCause.of(failure, settings);
            } catch (OutOfMemoryError full) {
                if (!waitsOutFullHeap) {
                    throw full;
                }
                OutOfMemoryBackoff.pause();
            }
        }
    }

    private final class Reading extends Message {

        @Override
        protected void decide() {
            if (thrown != null && !unread.isPending()) {
                unread = loop.atRunningTime(loop.runningTime() + TIME_TO_READ.toNanos(), FailureReport.this::decide);
            }
        }
    }
}
