package dev.engineruntime.internal.activation;

import dev.engineruntime.internal.loop.DecisionLoop;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The answer to a command, given once the decision that ends it is published. */
public final class Reply {

    private final DecisionLoop loop;
    private final CountDownLatch answered = new CountDownLatch(1);
    private final @Nullable Runnable nextStep;
    private volatile @Nullable RuntimeException failure;

    public Reply(DecisionLoop loop) {
        this(loop, null);
    }

    /** For a command that is one step of a larger one. Whatever the answer is, {@code nextStep} follows as a new decision. */
    public Reply(DecisionLoop loop, @Nullable Runnable nextStep) {
        this.loop = loop;
        this.nextStep = nextStep;
    }

    public void done() {
        loop.afterDecision(answered::countDown);
        if (nextStep != null) {
            loop.post(nextStep);
        }
    }

    public void fail(RuntimeException refusal) {
        failure = refusal;
        done();
    }

    public boolean isAnswered() {
        return answered.getCount() == 0;
    }

    /** For the caller's thread. Says whether the answer has come. */
    public boolean await(Duration timeout) throws InterruptedException {
        return answered.await(timeout.toNanos(), TimeUnit.NANOSECONDS);
    }

    /** Once it is answered: what the command throws, if anything. */
    public @Nullable RuntimeException failure() {
        return failure;
    }
}
