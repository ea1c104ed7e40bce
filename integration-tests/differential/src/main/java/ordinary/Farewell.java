package ordinary;

import java.util.concurrent.CompletableFuture;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** A request that is still in flight when the signal comes, and the steps of the shutdown. */
@RestController
class Farewell implements DisposableBean {

    @GetMapping("/api/farewell")
    CompletableFuture<String> farewell() {
        CompletableFuture<String> answer = new CompletableFuture<>();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> answer.complete("goodbye")));
        System.out.println("WAITING");
        return answer;
    }

    @EventListener(ContextClosedEvent.class)
    void closed() {
        System.out.println("SHUTDOWN closed");
    }

    @Override
    public void destroy() {
        System.out.println("SHUTDOWN destroyed");
    }
}
