package dev.engineruntime.benchmark;

import com.typesafe.config.ConfigFactory;
import dev.engineruntime.EngineModule;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.ModuleOptions;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.SupervisorStrategy;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.BenchmarkParams;

/** From telling the victim to crash, with a new exception, until its successor says that it runs. */
@State(Scope.Benchmark)
public class RestartBenchmark {

    static final Duration BACKOFF = Duration.ofMillis(50);

    private final Semaphore running = new Semaphore(0);
    private volatile ModuleContext context;
    private AutoCloseable supervisor;
    private Runnable crash;

    @Setup
    public void start(BenchmarkParams benchmark) throws InterruptedException {
        Quiet.please();
        String name = benchmark.getBenchmark();
        Duration backoff = name.endsWith("Backoff") ? BACKOFF : Duration.ZERO;
        if (name.contains(".pekko")) {
            startPekko(backoff);
        } else {
            startEngine(backoff, name.endsWith("Worker"));
        }
    }

    @TearDown
    public void stop() throws Exception {
        supervisor.close();
    }

    @Benchmark
    public void engine() throws InterruptedException {
        crashAndWait();
    }

    @Benchmark
    public void engineWorker() throws InterruptedException {
        crashAndWait();
    }

    @Benchmark
    public void engineBackoff() throws InterruptedException {
        crashAndWait();
    }

    @Benchmark
    public void pekko() throws InterruptedException {
        crashAndWait();
    }

    @Benchmark
    public void pekkoBackoff() throws InterruptedException {
        crashAndWait();
    }

    private void crashAndWait() throws InterruptedException {
        crash.run();
        running.acquire();
    }

    private void startEngine(Duration backoff, boolean worker) throws InterruptedException {
        Semaphore crashes = new Semaphore(0);
        EngineModule module = !worker
                ? started -> {
                    context = started;
                    running.release();
                }
                : EngineModule.worker(task -> {
                    running.release();
                    crashes.acquire();
                    throw new IllegalStateException("crash");
                });
        EngineRuntime runtime = EngineRuntime.builder()
                .module(
                        "victim",
                        module,
                        options -> options.backoffInitial(backoff)
                                .backoffMultiplier(1)
                                .backoffJitter(ModuleOptions.Jitter.NONE)
                                .interruptAfter(Duration.ZERO))
                .build();
        runtime.start();
        running.acquire();
        supervisor = runtime;
        crash = worker ? crashes::release : () -> context.fail(new IllegalStateException("crash"));
    }

    private void startPekko(Duration backoff) throws InterruptedException {
        Behavior<String> victim = Behaviors.setup(actor -> {
            running.release();
            return Behaviors.receiveMessage(message -> {
                throw new IllegalStateException(message);
            });
        });
        SupervisorStrategy strategy = backoff.isZero()
                ? SupervisorStrategy.restart()
                : SupervisorStrategy.restartWithBackoff(backoff, backoff, 0);
        ActorSystem<String> system = ActorSystem.create(
                Behaviors.supervise(victim).onFailure(strategy.withLoggingEnabled(false)),
                "peer",
                ConfigFactory.parseString("pekko.loglevel=OFF"));
        running.acquire();
        supervisor = system::terminate;
        crash = () -> system.tell("crash");
    }
}
