package ordinary;

import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/** Changes the setting that a gateway's route is made from. It takes effect at the next refresh. */
@RestController
class Rerouting {

    @PostMapping("/reroute")
    String reroute() {
        System.setProperty("claimed", "/health/**");
        return "done";
    }
}
