package ordinary;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.ApplicationContext;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.scheduling.config.ScheduledTaskHolder;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Jobs that run a set number of times, so that their spans can be counted. */
@EnableAsync
@EnableScheduling
@RestController
public class CountedJobs {

    private final Set<Long> depths = ConcurrentHashMap.newKeySet();
    private final ApplicationContext context;
    private final CountDownLatch ticks;
    private final CountDownLatch mails;

    CountedJobs(ApplicationContext context, @Value("${ticks:40}") int count) {
        this.context = context;
        this.ticks = new CountDownLatch(count);
        this.mails = new CountDownLatch(count + 1);
    }

    @Scheduled(fixedDelay = 50)
    public void tick() {
        long depth = StackWalker.getInstance().walk(frames -> frames.count());
        if (depths.add(depth)) {
            System.out.println("DEPTHS of the job " + depths);
        }
        context.getBean(CountedJobs.class).mail();
        ticks.countDown();
        if (ticks.getCount() == 0) {
            context.getBean(ScheduledTaskHolder.class).getScheduledTasks().stream()
                    .filter(task -> task.toString().endsWith(".tick"))
                    .forEach(task -> task.cancel(false));
        }
    }

    @Scheduled(initialDelay = 50)
    public void once() {
        context.getBean(CountedJobs.class).mail();
    }

    @Async
    public void mail() {
        mails.countDown();
    }

    @GetMapping("/ticks")
    public String ticks() throws InterruptedException {
        boolean ended = mails.await(100, TimeUnit.SECONDS);
        return "ended: " + ended + ", depths of the stack: " + depths.size();
    }
}
