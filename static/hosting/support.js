// Says why the page cannot run, in a browser that would otherwise leave it blank. Old browsers must parse this.
(function () {
  // The smallest module that uses a SIMD instruction.
  var SIMD_PROBE = [
    0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 10, 1, 8, 0, 65, 0, 253, 15, 253, 98, 11,
  ];

  /** @returns {boolean} */
  function hasModuleWorkers() {
    if (typeof Worker !== "function") return false;
    var asked = false;
    // Only a browser that knows module workers asks for the type. The invalid answer keeps it from starting one.
    var options = Object.defineProperty({}, "type", {
      get: function () {
        asked = true;
        return "invalid";
      },
    });
    try {
      new Worker("support.js", options).terminate();
    } catch (refusal) {
      return asked && refusal instanceof TypeError;
    }
    return asked;
  }

  /** @returns {string} */
  function obstacle() {
    if (location.protocol === "file:") {
      return "It was opened as a file. Serve its folder with a web server, such as: python3 -m http.server";
    }
    var remedy = " Use Chrome or Edge 109, Firefox 114, Safari 16.4, or a later version.";
    if (typeof WebAssembly !== "object") return "This browser lacks WebAssembly, or has it switched off." + remedy;
    if (!WebAssembly.validate(new Uint8Array(SIMD_PROBE))) return "This browser lacks WebAssembly SIMD." + remedy;
    return hasModuleWorkers() ? "" : "This browser lacks module workers." + remedy;
  }

  var cause = obstacle();
  if (!cause) return;
  document.addEventListener("DOMContentLoaded", function () {
    var message = document.createElement("p");
    message.id = "unsupported";
    message.setAttribute("role", "alert");
    message.style.cssText = "margin:2rem auto;padding:1rem;max-width:36rem;border:2px solid;font-size:1.2rem";
    message.textContent = "RV Evidence cannot run here. " + cause;
    var style = document.createElement("style");
    style.textContent = "body > :not(#unsupported) { display: none !important }";
    document.head.appendChild(style);
    document.body.appendChild(message);
  });
})();
