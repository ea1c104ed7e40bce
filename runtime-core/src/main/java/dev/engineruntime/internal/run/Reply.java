package dev.engineruntime.internal.run;

import dev.engineruntime.internal.loop.DecisionLoop;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The answer to a command, given once the decision that ends it is published. */
public final class Reply {

    private final DecisionLoop loop;
    private final CompletableFuture<@Nullable Void> future = new CompletableFuture<>();

    public Reply(DecisionLoop loop) {
        this.loop = loop;
    }

    /** Makes a decision of its own once the answer is out, whatever it is. */
    @SuppressWarnings("FutureReturnValueIgnored") // Posting cannot fail.
    public void whenAnswered(Runnable decision) {
        future.whenComplete((result, failure) -> loop.post(decision));
    }

    public void done() {
        loop.reply(() -> future.complete(null));
    }

    public void fail(RuntimeException failure) {
        loop.reply(() -> future.completeExceptionally(failure));
    }

    public CompletableFuture<@Nullable Void> future() {
        return future;
    }
}
