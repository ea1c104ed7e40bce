package dev.engineruntime.drain;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.config.CustomScopeConfigurer;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Scope;
import org.springframework.context.annotation.ScopedProxyMode;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.support.SimpleThreadScope;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.AsyncConfigurer;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.scheduling.concurrent.SimpleAsyncTaskScheduler;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

class TasksIT extends DrainFixture {

    TasksIT() {
        sources.add(Receipts.class);
    }

    @ParameterizedTest
    @ValueSource(classes = {BootsPool.class, ThreadPerTask.class, JdkPool.class, NotABean.class, Opaque.class})
    void runningAndQueuedTasksEndBeforeTheModulesStop(Class<?> executor) throws Exception {
        sources.add(executor);
        start(Stack.NO_WEB, "spring.task.execution.pool.core-size=2");
        IntStream.range(0, 3).forEach(order -> context.getBean(Receipts.class).send());
        work.awaitBegun(1);

        CompletableFuture<Void> closed = beginClose();
        awaitDraining("tasks", 3);
        work.release.complete(null);

        soon(closed);
        assertThat(work.trace).containsExactly("receipt", "receipt", "receipt", "module stopped");
    }

    @OnBothStacks
    void aTaskThatTheLastRequestStartsIsAwaited(Stack stack) throws Exception {
        CompletableFuture<Void> paid = new CompletableFuture<>();
        beans.put("paid", paid);
        sources.add(Checkout.class);
        start(stack);
        CompletableFuture<HttpResponse<String>> order = get("/order");
        eventually(() -> assertThat(paid.getNumberOfDependents()).isOne());

        CompletableFuture<Void> stopped = beginStop();
        awaitDraining("requests", 1);
        paid.complete(null);
        assertThat(soon(order).body()).isEqualTo("accepted");
        awaitDraining("tasks", 1);
        work.release.complete(null);

        soon(stopped);
        assertThat(work.trace).containsExactly("receipt", "module stopped");
    }

    @ParameterizedTest
    @ValueSource(classes = {BootsPool.class, WideScheduler.class, ThreadPerTask.class})
    void aRunningJobIsAwaitedButNotItsLaterRuns(Class<?> scheduler) throws Exception {
        sources.addAll(List.of(scheduler, Jobs.class));
        start(Stack.NO_WEB);
        work.awaitBegun(1);

        CompletableFuture<Void> stopped = beginStop();
        awaitDraining("tasks", 1);
        work.release.complete(null);

        soon(stopped);
        assertThat(work.trace).containsExactly("job", "module stopped");
        assertThat(events("drain_timed_out")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(classes = {BootsPool.class, ThreadPerTask.class})
    void aJobThatNeverPausesDoesNotHoldTheDrain(Class<?> scheduler) throws Exception {
        sources.addAll(List.of(scheduler, Scheduling.class));
        start(Stack.NO_WEB);
        context.getBean(TaskScheduler.class)
                .scheduleAtFixedRate(
                        () -> {
                            work.begun.incrementAndGet();
                            LockSupport.parkNanos(ofMillis(100).toNanos());
                        },
                        ofMillis(10));
        work.awaitBegun(2);
        soon(beginStop());
        assertThat(events("drain_timed_out")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(classes = {BootsPool.class, ThreadPerTask.class})
    void theTaskOrJobThatRestartsTheRuntimeIsNotAwaitedNorWhatIsQueuedBehindIt(Class<?> executors) throws Exception {
        sources.addAll(List.of(executors, Scheduling.class));
        start(Stack.NO_WEB, "spring.task.execution.pool.core-size=1");
        for (String name : List.of("applicationTaskExecutor", "taskScheduler")) {
            AsyncTaskExecutor executor = context.getBean(name, AsyncTaskExecutor.class);
            soon(executor.submit(() -> {
                executor.execute(() -> {});
                runtime.restart();
            }));
        }
        assertThat(runtime.status().restartCount()).isEqualTo(2);
        assertThat(events("drain_timed_out")).isEmpty();
    }

    @Test
    void theTaskTimeoutEndsTheWaitAndAModulesStopCanStillUseTheExecutor() throws Exception {
        start(Stack.NO_WEB, "engine.drain.task-timeout=200ms");
        AsyncTaskExecutor executor = context.getBean("applicationTaskExecutor", AsyncTaskExecutor.class);
        context.getBean(Receipts.class).send();
        work.awaitBegun(1);
        work.onStop = () -> executor.submit(() -> work.trace.add("flushed")).get();

        CompletableFuture<Void> closed = beginClose();

        eventually(() -> assertThat(work.trace).containsExactly("flushed", "module stopped"));
        assertThat(events("drain_timed_out"))
                .containsExactly("1 tasks were still in flight after engine.drain.task-timeout");
        work.release.complete(null);
        soon(closed);
    }

    @Test
    void aTaskThatAListenerStartsAsItStopsIsAwaitedToo() throws Exception {
        start(Stack.NO_WEB);
        Receipts receipts = context.getBean(Receipts.class);
        context.addApplicationListener(event -> {
            if (event instanceof ContextClosedEvent) {
                receipts.send();
            }
        });
        CompletableFuture<Void> closed = beginClose();
        awaitDraining("tasks", 1);
        work.release.complete(null);
        soon(closed);
        assertThat(work.trace).containsExactly("receipt", "module stopped");
    }

    @Test
    void tasksDoNotKeepTheContextFromStoppingWhatMakesThem() throws Exception {
        start(Stack.NO_WEB);
        context.addApplicationListener(event -> {
            if (event instanceof ContextClosedEvent) {
                work.release.complete(null);
            }
        });
        context.getBean(Receipts.class).send();
        work.awaitBegun(1);

        soon(beginClose());

        assertThat(work.trace).containsExactly("receipt", "module stopped");
        assertThat(events("drain_timed_out")).isEmpty();
    }

    @Test
    void aScopedExecutorKeepsItsTaskDecorator() throws Exception {
        sources.add(Scoped.class);
        start(Stack.NO_WEB);

        assertThat(soon(context.getBean("scoped", AsyncTaskExecutor.class).submit(ThreadPerTask.TENANT::get)))
                .isEqualTo("acme");
    }

    @Test
    void withNoModulesNoTaskIsAwaitedOrWrapped() throws Exception {
        beans.remove("store");
        sources.add(ThreadPerTask.class);
        start(Stack.NO_WEB);
        context.getBean(Receipts.class).send();
        work.awaitBegun(1);
        soon(beginStop());
        assertThat(ThreadPerTask.framesOfOurs(context)).isEmpty();
    }

    @Test
    void theApplicationsOwnTaskDecoratorStays() throws Exception {
        sources.add(ThreadPerTask.class);
        start(Stack.NO_WEB);
        assertThat(ThreadPerTask.framesOfOurs(context)).hasSize(1);
        assertThat(soon(context.getBean("applicationTaskExecutor", AsyncTaskExecutor.class)
                        .submit(ThreadPerTask.TENANT::get)))
                .isEqualTo("acme");
    }

    @EnableAsync
    static class Receipts {

        private final Work work;

        Receipts(Work work) {
            this.work = work;
        }

        @Async
        public void send() {
            work.slow("receipt");
        }
    }

    @RestController
    record Checkout(Receipts receipts, ApplicationContext context) {

        @GetMapping("/order")
        CompletableFuture<String> order() {
            return ((CompletableFuture<?>) context.getBean("paid")).thenApply(paid -> {
                receipts.send();
                return "accepted";
            });
        }
    }

    @EnableScheduling
    static class Scheduling {}

    @EnableScheduling
    record Jobs(Work work) {

        @Scheduled(fixedDelay = 1, timeUnit = TimeUnit.HOURS)
        void report() {
            work.slow("job");
        }

        @Scheduled(fixedRate = 20)
        void frequent() {}

        @Scheduled(initialDelay = 1, timeUnit = TimeUnit.HOURS)
        void later() {}
    }

    static class BootsPool {}

    static class WideScheduler {

        @Bean
        ThreadPoolTaskScheduler taskScheduler() {
            ThreadPoolTaskScheduler scheduler = new ThreadPoolTaskScheduler();
            scheduler.setPoolSize(3);
            return scheduler;
        }
    }

    /** The two classes that Boot uses for virtual threads. The rolling restart runs them on such threads. */
    static class ThreadPerTask {

        static final ThreadLocal<String> TENANT = new ThreadLocal<>();

        @Bean({"applicationTaskExecutor", "taskExecutor"})
        SimpleAsyncTaskExecutor executor() {
            SimpleAsyncTaskExecutor executor = new SimpleAsyncTaskExecutor();
            executor.setTaskDecorator(task -> () -> {
                TENANT.set("acme");
                task.run();
            });
            return executor;
        }

        @Bean
        SimpleAsyncTaskScheduler taskScheduler() {
            return new SimpleAsyncTaskScheduler();
        }

        static List<StackTraceElement> framesOfOurs(ApplicationContext context) throws Exception {
            return soon(context.getBean("taskExecutor", AsyncTaskExecutor.class)
                    .submit(() -> Stream.of(new Throwable().getStackTrace())
                            .filter(frame -> frame.getClassName().startsWith("dev.engineruntime.spring"))
                            .toList()));
        }
    }

    static class Scoped {

        @Bean
        static CustomScopeConfigurer threadScope() {
            CustomScopeConfigurer scopes = new CustomScopeConfigurer();
            scopes.addScope("thread", new SimpleThreadScope());
            return scopes;
        }

        @Bean
        @Scope(value = "thread", proxyMode = ScopedProxyMode.TARGET_CLASS)
        SimpleAsyncTaskExecutor scoped() {
            return new ThreadPerTask().executor();
        }
    }

    static class JdkPool {

        @Bean
        ExecutorService taskExecutor() {
            return Executors.newFixedThreadPool(1);
        }
    }

    static class NotABean implements AsyncConfigurer {

        @Override
        public Executor getAsyncExecutor() {
            ThreadPoolTaskExecutor executor = new ThreadPoolTaskExecutor();
            executor.setDaemon(true);
            executor.initialize();
            return executor;
        }
    }

    static class Opaque {

        @Bean
        Executor taskExecutor() {
            return task -> new Thread(task).start();
        }
    }
}
